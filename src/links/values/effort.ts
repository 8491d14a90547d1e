// A few values take far longer to make than their size shows. These say how long, in small messages.

/** For its stack trace. */
export const EFFORT_OF_ERROR = 5;

const COMPARISONS_PER_MESSAGE = 5000;
const EFFORT_PER_CHARACTER = 20;
/** One `\p{RGI_Emoji}` takes some 15 ms to parse. */
const EFFORT_OF_PROPERTY = 2000;

/** Numbers are hashed with no secret, so they can be chosen to collide, each with all the others. */
export function effortOfKeys(keys: readonly unknown[]): number {
  const numbers = keys.filter((key) => typeof key === 'number' || typeof key === 'bigint');
  return numbers.length ** 2 / COMPARISONS_PER_MESSAGE;
}

export function effortOfPattern(source: string): number {
  const properties = source.match(/\\p\{/gi)?.length ?? 0;
  return source.length * EFFORT_PER_CHARACTER + properties * EFFORT_OF_PROPERTY;
}

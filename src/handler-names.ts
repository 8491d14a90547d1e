import { refuse } from './errors.js';

/** What a message class is called. */
export interface Naming {
  /** The `X` of `onMsgX`. Empty for `Message` itself, and missing for an anonymous class. */
  readonly name: string | undefined;
  /** Whether a minifier seems to have replaced the name. */
  readonly minified?: boolean;
  /** The name without trailing digits, which a bundler may have added. */
  readonly stem?: string | undefined;
}

/** The class name that a method such as `onMsgBallKicked` stands for. */
export const nameInMethod = (key: PropertyKey): string | undefined =>
  /^[oO]nMsg(.*)/s.exec(String(key))?.[1];

const lessAffix = (name: string): string => name.replace(/^(.+)Message$|^Message(?=[^a-z])/, '$1');

export function namingOf(type: { name: string; messageName?: unknown }): Naming {
  if (Object.hasOwn(type, 'messageName')) {
    const own = type.messageName;
    return own && typeof own === 'string'
      ? { name: lessAffix(own) }
      : refuse('NOT_A_MESSAGE_CLASS', 'a non-empty string as messageName', own);
  }
  // Digits are a bundler's mark only after `$` or the suffix. Elsewhere they may be the user's.
  const written = String(type.name).replace(/^_+|\$\d+$|(?<=Message)[\d$]+$/g, '');
  const name = lessAffix(written);
  return {
    name: name || undefined,
    minified: written.length < 3,
    stem: /(.*\D)\d+$/.exec(name)?.[1],
  };
}

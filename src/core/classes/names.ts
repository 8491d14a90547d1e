// What a class is called, and which method is named after it.

export interface ClassName {
  /** The `X` of `onMsgX`. Empty for `Message` itself, and undefined for an anonymous class. */
  readonly name: string | undefined;
  /** Whether a minifier seems to have replaced the name. */
  readonly isMinified: boolean;
  /** The name without its trailing digits, which a bundler may have added. */
  readonly nameWithoutDigits: string | undefined;
}

/** Up to two characters, or three that are neither a word nor initials: `aQe`, `HQe`, `Xt$`. */
const GENERATED = /^(.?.?|[a-z$]..|.[A-Z\d_$][a-z]|..\$)$/;

/** A name that no bundler can have changed. */
export function fixedName(name: string): ClassName {
  return { name, isMinified: false, nameWithoutDigits: undefined };
}

/** The name of a class with this JavaScript name, and perhaps a `messageName` of its own. */
export function nameOfClass(className: string, messageName: string | undefined): ClassName {
  if (messageName !== undefined) return fixedName(withoutAffix(messageName));
  const written = withoutBundlerMarks(className);
  const name = withoutAffix(written);
  return {
    name: name || undefined,
    isMinified: GENERATED.test(written),
    nameWithoutDigits: /^(.*\D)\d+$/.exec(name)?.[1],
  };
}

/** The class name that a method such as `onMsgBallKicked` stands for. */
export function nameInMethod(key: string): string | undefined {
  return /^[oO]nMsg/.test(key) ? key.slice('onMsg'.length) : undefined;
}

/** Digits are a bundler's mark only after `$` or the suffix. Elsewhere they may be the user's. */
function withoutBundlerMarks(className: string): string {
  return className
    .replace(/^_+/, '')
    .replace(/\$\d+$/, '')
    .replace(/Message[\d$]+$/, 'Message');
}

export function withoutAffix(name: string): string {
  if (/.Message$/.test(name)) return name.slice(0, -'Message'.length);
  return name.replace(/^Message(?=[^a-z])/, '');
}

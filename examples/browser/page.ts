export const byId = <T = HTMLElement>(id: string): T => document.getElementById(id) as T;

/** Strings become text nodes, so nothing here is ever read as markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

export function setAttributes<E extends Element>(
  target: E,
  values: Record<string, string | number>,
): E {
  for (const [name, value] of Object.entries(values)) target.setAttribute(name, String(value));
  return target;
}

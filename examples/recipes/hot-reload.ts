/** A signal that aborts when the module is replaced. Pass `import.meta.hot`, or webpack's `module.hot`. */
export function untilReload(hot: { dispose(action: () => void): void } | undefined): AbortSignal {
  const controller = new AbortController();
  hot?.dispose(() => controller.abort());
  return controller.signal;
}

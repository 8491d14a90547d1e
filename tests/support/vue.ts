import { createApp, effectScope } from 'vue';

export function mount(setup, ...plugins) {
  const [app, element] = [createApp({ setup }), document.createElement('div')];
  for (const plugin of plugins) app.use(plugin);
  app.mount(element);
  return { app, element };
}

export function inScope(setup) {
  const scope = effectScope();
  return { scope, result: scope.run(setup) };
}

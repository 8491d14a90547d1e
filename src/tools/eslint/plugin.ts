import type { ESLint, Linter, Rule } from 'eslint';
import { handlersRule } from './handlers-rule.js';
import { messageNameRule } from './message-name-rule.js';

export const meta: { name: string } = { name: 'boo-messenger' };

/** `message-name` is in no config: turn it on where a build minifies class names. */
export const rules: { handlers: Rule.RuleModule; 'message-name': Rule.RuleModule } = {
  handlers: handlersRule as unknown as Rule.RuleModule,
  'message-name': messageNameRule as unknown as Rule.RuleModule,
};

const plugin: ESLint.Plugin = { meta, rules };

const recommended: Linter.Config = {
  name: 'boo-messenger/recommended',
  files: ['**/*.{ts,tsx,mts,cts}'],
  plugins: { 'boo-messenger': plugin },
  rules: { 'boo-messenger/handlers': 'error' },
};

/**
 * `recommended` needs typescript-eslint's type information. `vue` takes its place in a Vue project:
 * it covers `.vue` files too, and turns the type information on.
 */
export const configs: { recommended: Linter.Config; vue: Linter.Config } = {
  recommended,
  // Apart, because to name `.vue` files makes ESLint parse them, even where no parser can.
  vue: {
    ...recommended,
    name: 'boo-messenger/vue',
    files: ['**/*.{ts,tsx,mts,cts,vue}'],
    // The same for every file, or typescript-eslint reloads the project whenever they differ.
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: ['.vue'] } },
  },
};

const withConfigs: ESLint.Plugin & { configs: typeof configs } = Object.assign(plugin, { configs });

export default withConfigs;

import type { ESLint, Linter, Rule } from 'eslint';
import { handlersRule } from './handlers-rule.js';

// Each part is exported by name too: in Node, the default import of this module is all its exports.

export const meta: { name: string } = { name: 'boo-messenger' };

export const rules: { handlers: Rule.RuleModule } = {
  handlers: handlersRule as unknown as Rule.RuleModule,
};

const plugin: ESLint.Plugin = { meta, rules };

/** `recommended` needs typescript-eslint's type information. */
export const configs: { recommended: Linter.Config } = {
  recommended: {
    name: 'boo-messenger/recommended',
    files: ['**/*.{ts,tsx,mts,cts}'],
    plugins: { 'boo-messenger': plugin },
    rules: { 'boo-messenger/handlers': 'error' },
  },
};

const withConfigs: ESLint.Plugin & { configs: typeof configs } = Object.assign(plugin, { configs });

export default withConfigs;

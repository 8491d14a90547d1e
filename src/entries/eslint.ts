// Each part is exported by name too: in Node, the default import of this module is all its exports.
export { meta, rules, configs, default } from '../tools/eslint/plugin.js';

// Jest's Node environment, in a context where the engine refuses to evaluate strings.
const vm = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

module.exports = class extends TestEnvironment {
  constructor(...args) {
    const { createContext } = vm;
    vm.createContext = (globals) => createContext(globals, { codeGeneration: { strings: false } });
    try {
      super(...args);
    } finally {
      vm.createContext = createContext;
    }
    const probe = 'try { Function(""); "allowed" } catch (error) { error.name }';
    if (vm.runInContext(probe, this.context) !== 'EvalError') {
      throw new Error('String evaluation is still allowed, so this run would prove nothing.');
    }
  }
};

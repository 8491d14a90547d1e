export { jit, type JitOptions } from '../tools/jit/jit.js';

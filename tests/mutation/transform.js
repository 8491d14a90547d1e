// ts-jest allows one decorator mode for each project. This chooses by folder.
const ts = require('typescript');

exports.process = (source, fileName) => {
  const legacy = /[\\/]legacy[\\/]/.test(fileName);
  const decorators = { experimentalDecorators: legacy, emitDecoratorMetadata: legacy };
  const compilerOptions = { target: 'es2022', module: 'commonjs', ...decorators };
  return { code: ts.transpileModule(source, { fileName, compilerOptions }).outputText };
};

// Compares the built declarations with api/boo-messenger.api.md. With --update, rewrites it.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

// One namespace for each entry point, so that a single report shows which exports what.
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entryPoints = Object.entries(exports)
  .filter(([, { types }]) => types)
  .map(
    ([path, { types }]) =>
      `export * as ${path.slice(2) || 'core'} from '../${types.replace('.d.ts', '')}';`,
  );
mkdirSync('reports', { recursive: true });
writeFileSync('reports/entry-points.d.ts', entryPoints.join('\n'));

const compilerOptions = { target: 'es2022', module: 'commonjs', types: [], strict: true };
const config = ExtractorConfig.prepare({
  configObjectFullPath: undefined,
  packageJsonFullPath: resolve('package.json'),
  configObject: {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: 'reports/entry-points.d.ts',
    newlineKind: 'lf',
    compiler: { overrideTsconfig: { compilerOptions, files: ['reports/entry-points.d.ts'] } },
    apiReport: {
      enabled: true,
      reportFileName: 'boo-messenger',
      reportFolder: 'api',
      reportTempFolder: 'reports',
      includeForgottenExports: true,
    },
    messages: {
      extractorMessageReporting: { default: { logLevel: 'none' } },
      tsdocMessageReporting: { default: { logLevel: 'none' } },
    },
  },
});

if (!Extractor.invoke(config, { localBuild: process.argv.includes('--update') }).succeeded) {
  throw new Error('The public API has changed. If that is meant, run this again with --update.');
}
if (/\bany\b/.test(readFileSync('api/boo-messenger.api.md', 'utf8').split('```ts')[1])) {
  throw new Error('The public API has an `any` in it.');
}
console.log('The public API matches its report.');

// Minifiers must leave property names alone, so the ES modules get short internal ones here.
// The tests run against the result.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

// List a name under every type that has it, since types reuse one another's letters. Where source
// reads the same name from an object that is not ours, it must be quoted: `context['kind']`.
const INTERNAL = {
  Entry: 'registry kinds link target active rest members hold order aborter',
  Hold: 'entry target older newer spent handle onClose',
  Member: 'kinds key read position',
  Step: 'entry member plain rank',
  Kind: 'line alone slot stem minified',
  Route: 'hub kind fresh steps targets middleware watched run quiet until',
  Pass: 'taken watch',
  builtIn: 'unhandled ask answer asked',
  Registry: 'routes read everyEntry buckets owners file remove ownedBy bucketAt collected',
  Bucket: 'filed slots',
  Hub: `registry routes runaway retained disposed report warned depth tracer nest follow routeOf
    reportingRunaway trail checkOpen compile options byValue byObject routeOfKind onDispose
    noticeOf surface spawn rejected refuses holdBack empty deepest`,
  Recorder: 'wrap hear hub watch',
  Line: 'depth entry',
};

// Common letters first, as minifiers hand them out, which compresses best.
const LETTERS = [...'etonrsciafpdulhmyxwOgbSAEMNRDTkL'];

function shortNames() {
  const types = Object.values(INTERNAL).map((names) => names.split(/\s+/));
  const short = {};
  for (const name of new Set(types.flat())) {
    const neighbours = types.filter((names) => names.includes(name)).flat();
    short[name] = LETTERS.find((letter) => neighbours.every((other) => short[other] !== letter));
  }
  return short;
}

export function shortenInternalNames(folder) {
  const mangleCache = shortNames();
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'));
  buildSync({
    entryPoints: files.map((file) => join(folder, file)),
    outdir: folder,
    allowOverwrite: true,
    mangleProps: new RegExp(`^(${Object.keys(mangleCache).join('|')})$`),
    mangleCache,
  });
}

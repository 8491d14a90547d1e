// A package's declarations say only `messageName: string`. The text is in the JavaScript beside them.
import ts from 'typescript';
import { type JavaScriptNames, readJavaScriptNames } from './javascript-names.js';

/** A declaration file and its JavaScript. */
interface BuiltModule {
  readonly names: JavaScriptNames;
  /** A name under which it exports each class. */
  readonly exportNames: ReadonlyMap<ts.Symbol, string>;
}

// By program, since the JavaScript may be rebuilt while its declarations stay the same.
const byProgram = new WeakMap<ts.Program, Map<ts.SourceFile, BuiltModule | undefined>>();

/** The `messageName` of a class in a declaration file, if its JavaScript has that as plain text. */
export function builtNameOf(
  node: ts.ClassLikeDeclaration,
  symbol: ts.Symbol,
  program: ts.Program,
): string | undefined {
  const own = node.getSourceFile();
  for (const file of [own, ...indexFilesAbove(own, program)]) {
    const built = builtModuleOf(file, program);
    if (built === undefined) continue;
    // A bundler renames variables, but not exports.
    const exportName = built.exportNames.get(symbol);
    const text = exportName && built.names.ofExport(exportName);
    if (text) return text;
    if (exportName === undefined && file === own && node.name && ts.isSourceFile(node.parent))
      return built.names.ofVariable(node.name.text);
  }
  return undefined;
}

/** A bundle often stands beside `index.d.ts`, while each source file has its own declarations. */
function indexFilesAbove({ fileName }: ts.SourceFile, program: ts.Program): ts.SourceFile[] {
  const folders = fileName.split('/').slice(0, -1);
  return folders
    .map((_, depth) => folders.slice(0, folders.length - depth).join('/'))
    .flatMap((folder) => program.getSourceFile(`${folder}/index.d.ts`) ?? []);
}

function builtModuleOf(file: ts.SourceFile, program: ts.Program): BuiltModule | undefined {
  const known = byProgram.get(program) ?? new Map<ts.SourceFile, BuiltModule | undefined>();
  byProgram.set(program, known);
  if (!known.has(file)) known.set(file, readBuiltModule(file, program.getTypeChecker()));
  return known.get(file);
}

function readBuiltModule(file: ts.SourceFile, checker: ts.TypeChecker): BuiltModule | undefined {
  const path = ['.$1js', '.js', '.mjs', '.cjs']
    .map((extension) => file.fileName.replace(/\.d\.([cm]?)ts$/, extension))
    .find((each) => ts.sys.fileExists(each));
  const text = path && ts.sys.readFile(path);
  const module = checker.getSymbolAtLocation(file);
  if (!path || !module || !text?.includes('messageName')) return undefined;
  const exportNames = new Map<ts.Symbol, string>();
  for (const each of checker.getExportsOfModule(module)) {
    const isAlias = (each.flags & ts.SymbolFlags.Alias) !== 0;
    exportNames.set(isAlias ? checker.getAliasedSymbol(each) : each, each.name);
  }
  return { names: readJavaScriptNames(path, text), exportNames };
}

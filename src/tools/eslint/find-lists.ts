// Finds where a program calls `defineMessages`, or declares a list that a package has made.
// To ask the type of every call would check the whole program, so the search follows names instead.
import ts from 'typescript';
import { contentsOfList } from './library-types.js';
import { filesOf, nodesIn } from './syntax-tree.js';

export interface FoundList {
  /** The call, or the `MessageList<...>` in a declaration file. */
  readonly node: ts.Node;
  /** The type of the object that has the classes by key. */
  readonly contents: ts.Type;
}

export function findLists(program: ts.Program): FoundList[] {
  const checker = program.getTypeChecker();
  const files = filesOf(program);
  const candidates = new Set(files.flatMap(declaredListsIn));
  // The loop also reaches the names that it adds.
  const names = new Set(['defineMessages', 'MessageList']);
  for (const name of names) {
    for (const mention of files.flatMap((file) => mentionsOf(name, file))) {
      const call = callOf(mention);
      if (call !== undefined) candidates.add(call);
      for (const alias of aliasesAround(mention, checker)) names.add(alias);
    }
  }
  return Array.from(candidates).flatMap((node): FoundList | [] => {
    const contents = contentsOfList(checker.getTypeAtLocation(node), checker);
    return contents === undefined ? [] : { node, contents };
  });
}

/** The types that may be lists. That of a parameter does not show that anyone has made the list. */
function declaredListsIn(file: ts.SourceFile): ts.Node[] {
  if (!file.isDeclarationFile || !file.text.includes('MessageList')) return [];
  return nodesIn(
    file,
    (node) =>
      (ts.isTypeReferenceNode(node) || ts.isImportTypeNode(node)) &&
      node.typeArguments !== undefined &&
      ts.findAncestor(node, ts.isParameter) === undefined,
  );
}

function mentionsOf(name: string, file: ts.SourceFile): ts.Node[] {
  // A default import does not spell out the name that it imports.
  const imports =
    name === 'default'
      ? file.statements.filter(ts.isImportDeclaration).flatMap((each) => each.importClause ?? [])
      : [];
  if (!file.text.includes(name)) return imports;
  const isMention = (node: ts.Node): boolean =>
    (ts.isIdentifier(node) || ts.isStringLiteral(node)) && node.text === name;
  return [...imports, ...nodesIn(file, isMention)];
}

/** The call that has this name in its callee, as `boo.defineMessages(ball)` has. */
function callOf(mention: ts.Node): ts.CallExpression | undefined {
  const callee = ts.findAncestor(mention, (node) =>
    ts.isStatement(node) ? 'quit' : ts.isCallExpression(node.parent),
  );
  const call = callee?.parent as ts.CallExpression | undefined;
  return call?.expression === callee ? call : undefined;
}

/** The imports, exports, variables and functions around a mention that make lists too. */
function aliasesAround(mention: ts.Node, checker: ts.TypeChecker): string[] {
  const makesLists = (value: ts.Node): boolean =>
    checker
      .getTypeAtLocation(value)
      .getCallSignatures()
      .some((signature) => contentsOfList(signature.getReturnType(), checker) !== undefined);
  const aliases: string[] = [];
  for (let node = mention; !ts.isSourceFile(node); node = node.parent) {
    const { name } = node as ts.NamedDeclaration;
    if (name && ts.isIdentifier(name) && makesLists(name)) aliases.push(name.text);
    if (ts.isExportAssignment(node) && makesLists(node.expression)) aliases.push('default');
  }
  return aliases;
}

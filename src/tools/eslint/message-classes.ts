// The message classes of a TypeScript program, named by the same code as at run time.
import ts from 'typescript';
import { nameOfClass, withoutAffix } from '../../core/classes/names.js';
import { builtNameOf } from './built-names.js';
import { valueOf } from './javascript-names.js';
import { brandHolderOf, isMessageClassType, isRequestType } from './library-types.js';
import { type ListEntry, listEntriesOf } from './message-lists.js';
import { filesOf, nodesIn } from './syntax-tree.js';

export interface DeclaredClass {
  /** The `X` of `onMsgX`. */
  readonly name: string | undefined;
  readonly className: string;
  /** Whether it has a `messageName` whose text cannot be read, and no key in a list. */
  readonly isNameUncertain: boolean;
  /** Whether that is because only its declarations are here, which say `messageName: string`. */
  readonly isNameHidden: boolean;
  /** The declaration of its own `messageName`. */
  readonly messageName: ts.Declaration | undefined;
  /** The text of that, if it can be read. */
  readonly givenName: string | undefined;
  /** Where `defineMessages` lists it. */
  readonly entries: readonly ListEntry[];
  /** Whether it is one of this library's classes, whose names are fixed. */
  readonly isBuiltIn: boolean;
  readonly isRequest: boolean;
  readonly instanceType: ts.Type;
}

const byProgram = new WeakMap<ts.Program, DeclaredClass[]>();

/** A class that is listed under several names, as one in a factory is, is here once for each. */
export function messageClassesOf(program: ts.Program): DeclaredClass[] {
  const known = byProgram.get(program);
  if (known !== undefined) return known;
  const found = filesOf(program)
    .flatMap((file) => nodesIn(file, ts.isClassLike))
    .flatMap((node) => readClass(node as ts.ClassLikeDeclaration, program) ?? [])
    .flatMap(underEachName);
  found.push(...listEntriesOf(undefined, program).map(classOfEntry));
  byProgram.set(program, found);
  return found;
}

/** Only the entry's type shows which base a mixin was given. */
function underEachName(declared: DeclaredClass): DeclaredClass[] {
  if (declared.entries.length === 0) return [declared];
  const types = new Map(
    declared.entries.map((each) => [withoutAffix(each.key), each.instanceType]),
  );
  return Array.from(types, ([name, instanceType]) => ({
    ...declared,
    name,
    instanceType,
    isRequest: isRequestType(instanceType),
  }));
}

/** A listed class of which only the type is known. */
function classOfEntry(entry: ListEntry): DeclaredClass {
  const { key, instanceType } = entry;
  return {
    name: withoutAffix(key),
    className: key,
    instanceType,
    messageName: undefined,
    givenName: undefined,
    entries: [entry],
    isNameUncertain: false,
    isNameHidden: false,
    isBuiltIn: false,
    isRequest: isRequestType(instanceType),
  };
}

/** Whether the type is of that class or extends it, whatever the type arguments. */
export function extendsClass(type: ts.Type, ancestor: ts.Symbol | undefined): boolean {
  if (type.getSymbol() === ancestor) return true;
  const declared = (type as ts.TypeReference).target ?? type;
  // A mixin's base is an intersection, and inside the mixin a type parameter.
  const bases = type.isIntersection() ? type.types : (declared.getBaseTypes() ?? []);
  return bases.some((base) => extendsClass(base, ancestor));
}

/** Undefined unless it is a message class. */
export function readClass(
  node: ts.ClassLikeDeclaration,
  program: ts.Program,
): DeclaredClass | undefined {
  const checker = program.getTypeChecker();
  const symbol = symbolOf(node, checker);
  const instanceType = symbol && checker.getDeclaredTypeOfSymbol(symbol);
  const holder = instanceType && brandHolderOf(instanceType);
  // The library's type-only bases are beside the brand, and are no classes at run time.
  if (!instanceType || holder === undefined || holder.parent === node.parent) return undefined;

  const className = classNameOf(node);
  const messageName = symbol.exports?.get(
    ts.escapeLeadingUnderscores('messageName'),
  )?.valueDeclaration;
  const file = node.getSourceFile();
  const givenName =
    messageName &&
    (textOf(messageName, checker) ??
      (file.isDeclarationFile ? builtNameOf(node, symbol, program) : undefined));
  const isBuiltIn = file.statements.some((each) => isRoot(each, checker));
  // The names of the library's own classes are fixed.
  const entries = isBuiltIn ? [] : listEntriesOf(symbol, program);
  const fixedName = entries[0]?.key ?? givenName;
  const isNameUncertain = messageName !== undefined && fixedName === undefined;
  return {
    name: isRoot(node, checker) ? '' : nameOfClass(className, fixedName).name,
    className: className || (entries[0]?.key ?? ''),
    instanceType,
    messageName,
    givenName,
    entries,
    isNameUncertain,
    isNameHidden: isNameUncertain && file.isDeclarationFile,
    isBuiltIn,
    isRequest: isRequestType(instanceType),
  };
}

/** The type of a class expression in a mixin is an intersection with its base. */
function symbolOf(node: ts.ClassLikeDeclaration, checker: ts.TypeChecker): ts.Symbol | undefined {
  const type = checker.getTypeAtLocation(node);
  return (type.isIntersection() ? type.types : [type])
    .map((each) => each.getSymbol())
    .find((symbol) => symbol?.declarations?.includes(node));
}

function isRoot(node: ts.Node, checker: ts.TypeChecker): boolean {
  return (
    ts.isClassDeclaration(node) &&
    node.name?.text === 'Message' &&
    !node.heritageClauses &&
    isMessageClassType(checker.getTypeAtLocation(node))
  );
}

/** A class expression is named after the variable or key that it is given to, but not by `a.b =`. */
function classNameOf(node: ts.ClassLikeDeclaration): string {
  if (node.name) return node.name.text;
  let { parent } = node;
  while (isWrapper(parent)) parent = parent.parent;
  const target = ts.isBinaryExpression(parent)
    ? parent.operatorToken.kind === ts.SyntaxKind.EqualsToken && parent.left
    : ts.hasOnlyExpressionInitializer(parent) && parent.name;
  return target && ts.isIdentifier(target) ? target.text : '';
}

/** Parentheses and assertions, which are gone at run time. */
function isWrapper(
  node: ts.Node,
): node is ts.ParenthesizedExpression | ts.AssertionExpression | ts.SatisfiesExpression {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

/** The text of a `messageName`, if the compiler can tell it. */
function textOf(member: ts.Declaration, checker: ts.TypeChecker): string | undefined {
  let value: ts.Node = valueOf(member) ?? member;
  while (isWrapper(value)) value = value.expression;
  const type = checker.getTypeAtLocation(value);
  return type.isStringLiteral() ? type.value : undefined;
}

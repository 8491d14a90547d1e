// The message classes of a TypeScript program, named by the same code as at run time.
import ts from 'typescript';
import { nameOfClass } from '../../core/classes/names.js';

export interface DeclaredClass {
  /** The `X` of `onMsgX`. */
  readonly name: string | undefined;
  readonly className: string;
  /** Whether it has a `messageName` whose text the compiler cannot tell. */
  readonly isNameUncertain: boolean;
  /** Whether that is because only its declarations are here, which say `messageName: string`. */
  readonly isNameHidden: boolean;
  /** The declaration of its own `messageName`. */
  readonly messageName: ts.Declaration | undefined;
  /** Whether it is one of this library's classes, whose names are fixed. */
  readonly isBuiltIn: boolean;
  readonly isRequest: boolean;
  readonly instanceType: ts.InterfaceType;
}

const byProgram = new WeakMap<ts.Program, DeclaredClass[]>();

export function messageClassesOf(program: ts.Program): DeclaredClass[] {
  const known = byProgram.get(program);
  if (known !== undefined) return known;
  const checker = program.getTypeChecker();
  const found: DeclaredClass[] = [];
  const visit = (node: ts.Node): void => {
    const declared = ts.isClassLike(node) ? readClass(node, checker) : undefined;
    if (declared !== undefined) found.push(declared);
    ts.forEachChild(node, visit);
  };
  for (const file of program.getSourceFiles()) {
    if (!program.isSourceFileDefaultLibrary(file)) visit(file);
  }
  byProgram.set(program, found);
  return found;
}

/** The library's type-only class of this name, if the type has the member that it keys by a symbol. */
function holderOf(type: ts.Type, symbol: string, className: string): ts.Node | undefined {
  return type
    .getProperties()
    .filter(({ name }) => name.startsWith(`__@${symbol}@`))
    .map((member) => member.valueDeclaration?.parent)
    .find((holder) => holder && ts.isClassDeclaration(holder) && holder.name?.text === className);
}

/** The class that declares the private brand which every message has. */
function brandHolderOf(type: ts.Type): ts.Node | undefined {
  return holderOf(type, 'brand', 'MessageBase');
}

export function isMessageClassType(type: ts.Type): boolean {
  return (
    ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) !== 0 &&
    brandHolderOf(type) !== undefined
  );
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
  checker: ts.TypeChecker,
): DeclaredClass | undefined {
  const symbol = symbolOf(node, checker);
  const instanceType = symbol && (checker.getDeclaredTypeOfSymbol(symbol) as ts.InterfaceType);
  const holder = instanceType && brandHolderOf(instanceType);
  // The library's type-only bases are beside the brand, and are no classes at run time.
  if (!instanceType || holder === undefined || holder.parent === node.parent) return undefined;

  const className = classNameOf(node);
  const messageName = symbol.exports?.get(
    ts.escapeLeadingUnderscores('messageName'),
  )?.valueDeclaration;
  const given = messageName && textOf(messageName, checker);
  const isNameUncertain = messageName !== undefined && given === undefined;
  const file = node.getSourceFile();
  return {
    name: isRoot(node, checker) ? '' : nameOfClass(className, given).name,
    className,
    instanceType,
    messageName,
    isNameUncertain,
    isNameHidden: isNameUncertain && file.isDeclarationFile,
    isBuiltIn: file.statements.some((each) => isRoot(each, checker)),
    isRequest: holderOf(instanceType, 'reply', 'RequestBase') !== undefined,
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

function valueOf(member: ts.Declaration): ts.Expression | undefined {
  if (ts.hasOnlyExpressionInitializer(member)) return member.initializer;
  const first = ts.isGetAccessor(member) ? member.body?.statements[0] : undefined;
  return first && ts.isReturnStatement(first) ? first.expression : undefined;
}

// The message classes of a TypeScript program, named by the same code as at run time.
import ts from 'typescript';
import { nameOfClass } from '../../classes/names.js';

export interface DeclaredClass {
  /** The `X` of `onMsgX`. */
  readonly name: string | undefined;
  readonly className: string;
  /** Whether it has a `messageName` whose text the compiler cannot tell. */
  readonly isNameUncertain: boolean;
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

/** The class that declares the private brand which every message has. */
function brandHolderOf(type: ts.Type): ts.Node | undefined {
  const brand = type.getProperties().find(({ name }) => name.startsWith('__@brand@'));
  const holder = brand?.valueDeclaration?.parent;
  return holder && ts.isClassDeclaration(holder) && holder.name?.text === 'MessageBase'
    ? holder
    : undefined;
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

function readClass(
  node: ts.ClassLikeDeclaration,
  checker: ts.TypeChecker,
): DeclaredClass | undefined {
  const symbol = checker.getTypeAtLocation(node).getSymbol();
  const instanceType = symbol && (checker.getDeclaredTypeOfSymbol(symbol) as ts.InterfaceType);
  const holder = instanceType && brandHolderOf(instanceType);
  // The library's type-only bases are beside the brand, and are no classes at run time.
  if (!instanceType || holder === undefined || holder.parent === node.parent) return undefined;

  const className = ts.getNameOfDeclaration(node)?.getText() ?? '';
  const isRoot = className === 'Message' && !node.heritageClauses;
  const member = node.members.find(isMessageName);
  const given = member && literalOf(member, checker);
  const name = isRoot ? '' : nameOfClass(className, given).name;
  return {
    name,
    className,
    instanceType,
    isNameUncertain: member !== undefined && given === undefined,
  };
}

function isMessageName(member: ts.ClassElement): boolean {
  const isStatic = (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) !== 0;
  return isStatic && (member.name as ts.Identifier | undefined)?.text === 'messageName';
}

function literalOf(member: ts.ClassElement, checker: ts.TypeChecker): string | undefined {
  const type = checker.getTypeAtLocation((member as ts.PropertyDeclaration).initializer ?? member);
  return type.isStringLiteral() ? type.value : undefined;
}

// The `messageName` that a class inherits once every file is fixed. ESLint fixes one file at a time,
// so a subclass must be written for what its ancestors are about to get.
import ts from 'typescript';
import { type DeclaredClass, readClass } from './message-classes.js';

export interface InheritedName {
  /** Whether its type takes any text, which that of `static readonly messageName = 'A'` does not. */
  readonly takesAnyText: boolean;
  /** Where fields compile to assignments, a field under a getter throws. */
  readonly isGetter: boolean;
  readonly isPrivate: boolean;
}

const AS_FIXED: InheritedName = { takesAnyText: true, isGetter: false, isPrivate: false };

/** The message class, if it has a name that a minifier can lose. */
export function unprotectedClass(
  node: ts.ClassLikeDeclaration,
  checker: ts.TypeChecker,
): DeclaredClass | undefined {
  const declared = readClass(node, checker);
  if (!declared?.name || declared.messageName || declared.isBuiltIn) return undefined;
  return isAmbient(node) ? undefined : declared;
}

export function isAmbient(node: ts.Node): boolean {
  if (ts.isSourceFile(node)) return node.isDeclarationFile;
  const flags = ts.getCombinedModifierFlags(node as ts.Declaration);
  return (flags & ts.ModifierFlags.Ambient) !== 0 || isAmbient(node.parent);
}

export function inheritedName(
  node: ts.ClassLikeDeclaration,
  program: ts.Program,
): InheritedName | undefined {
  const checker = program.getTypeChecker();
  const parent = parentOf(node, checker);
  if (parent === undefined) return undefined;
  const existing = parent.getProperty('messageName');
  if (existing === undefined) return willBeFixed(parent, program) ? AS_FIXED : undefined;
  const type = checker.getTypeOfSymbol(existing);
  const flags = existing.valueDeclaration && ts.getCombinedModifierFlags(existing.valueDeclaration);
  return {
    takesAnyText: checker.isTypeAssignableTo(checker.getStringType(), type),
    isGetter: (existing.flags & ts.SymbolFlags.GetAccessor) !== 0,
    isPrivate: ((flags ?? 0) & ts.ModifierFlags.Private) !== 0,
  };
}

/** The type of the constructor that it extends. Inside a mixin, that is the parameter's constraint. */
function parentOf(node: ts.ClassLikeDeclaration, checker: ts.TypeChecker): ts.Type | undefined {
  const clause = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  const parent = clause?.types[0]?.expression;
  return parent && checker.getApparentType(checker.getTypeAtLocation(parent));
}

/** Whether this constructor, or one that it extends, is the project's own and gets a `messageName`. */
function willBeFixed(type: ts.Type, program: ts.Program): boolean {
  if (type.isIntersection()) return type.types.some((each) => willBeFixed(each, program));
  const node = type.getSymbol()?.declarations?.find(ts.isClassLike);
  if (!node || program.isSourceFileFromExternalLibrary(node.getSourceFile())) return false;
  const checker = program.getTypeChecker();
  if (readClass(node, checker) === undefined) return false;
  if (unprotectedClass(node, checker)) return true;
  const parent = parentOf(node, checker);
  return parent !== undefined && willBeFixed(parent, program);
}

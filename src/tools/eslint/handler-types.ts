// What the compiler knows of one `onMsg` member: what it takes and returns, and who uses it.
import ts from 'typescript';
import { isMessageClassType } from './library-types.js';
import { type DeclaredClass, extendsClass } from './message-classes.js';

/** Undefined if the member holds no function, and so is no handler. */
export function signatureOf(
  declaration: ts.Node,
  checker: ts.TypeChecker,
): ts.Signature | undefined {
  if (ts.isMethodDeclaration(declaration)) return checker.getSignatureFromDeclaration(declaration);
  const value = ts.isPropertyAssignment(declaration) ? declaration.initializer : declaration;
  return checker.getTypeAtLocation(value).getNonNullableType().getCallSignatures()[0];
}

/** Such a method is routed by its decorators alone, and the compiler checks those. */
export function hasHandlerDecorator(declaration: ts.Node, checker: ts.TypeChecker): boolean {
  return decoratorsOf(declaration).some(
    ({ expression }) =>
      checker.getTypeAtLocation(expression).getSymbol()?.name === 'HandlerDecorator',
  );
}

export function parameterOf(signature: ts.Signature, checker: ts.TypeChecker): ts.Type | undefined {
  if (signature.getParameters().length === 0) return undefined;
  const type = signature.getTypeParameterAtPosition(0);
  return type.isTypeParameter() ? checker.getBaseConstraintOfType(type) : type;
}

/** Message classes are compared by descent: by shape, any message would pass for one with no members. */
export function canTake(parameter: ts.Type, sent: DeclaredClass, checker: ts.TypeChecker): boolean {
  if (parameter.isUnion()) return parameter.types.some((each) => canTake(each, sent, checker));
  if (isMessageClassType(parameter)) return extendsClass(sent.instanceType, parameter.getSymbol());
  // Its type arguments are not known here, and do not route.
  if ((sent.instanceType as ts.InterfaceType).typeParameters !== undefined) return true;
  return checker.isTypeAssignableTo(sent.instanceType, parameter);
}

export function decoratorsOf(declaration: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(declaration) ? ts.getDecorators(declaration) : undefined) ?? [];
}

/** Whether the parameter's type is this very class, or a union with it. */
export function namesClass(parameter: ts.Type | undefined, declared: DeclaredClass): boolean {
  if (parameter?.isUnion()) return parameter.types.some((each) => namesClass(each, declared));
  const symbol = parameter?.getSymbol();
  return symbol !== undefined && symbol === declared.instanceType.getSymbol();
}

export function returnsNothing(signature: ts.Signature, checker: ts.TypeChecker): boolean {
  const result = checker.getAwaitedType(signature.getReturnType());
  return result !== undefined && (result.flags & ts.TypeFlags.VoidLike) !== 0;
}

/** Whether any code reads the member, as `on(Saved, Log.onMsgSaved)` does. */
export function isUsed(declaration: ts.Node, key: string, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const isUse = (node: ts.Node): boolean =>
    (ts.isMemberName(node) || ts.isStringLiteral(node)) &&
    node.text.endsWith(key) &&
    !ts.isClassElement(node.parent) &&
    (checker.getSymbolAtLocation(node)?.declarations ?? []).some((each) => each === declaration);
  const hasUse = (node: ts.Node): boolean => isUse(node) || !!ts.forEachChild(node, hasUse);
  return program.getSourceFiles().some((file) => file.text.includes(key) && hasUse(file));
}

import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import ts from 'typescript';
import { nameInMethod } from '../../core/classes/names.js';
import { meantFor } from '../../extras/spelling.js';
import {
  type DeclaredClass,
  extendsClass,
  isMessageClassType,
  messageClassesOf,
} from './message-classes.js';
import { typeInformationOf } from './type-information.js';

type Member =
  | TSESTree.MethodDefinition
  | TSESTree.TSAbstractMethodDefinition
  | TSESTree.PropertyDefinition
  | TSESTree.Property;

/** A member that holds a function and is called `onMsgX`. */
interface Handler {
  readonly key: TSESTree.Node;
  readonly method: string;
  /** The `X`. */
  readonly name: string;
  readonly declaration: ts.Node;
  readonly signature: ts.Signature;
  readonly parameter: ts.Type | undefined;
}

const messages = {
  noClass: '{{method}} is named after no message class, so it will never run.',
  misspelt: '{{method}} is named after no message class. Did you mean {{meant}}?',
  rename: 'Rename it to {{meant}}.',
  wrongParameter:
    '{{method}} gets a {{className}}, which its parameter of type {{parameter}} cannot take.',
  static:
    '{{method}} is static, so it will never run. Remove "static" and listen with an instance, or pass it to on().',
  private:
    '#{{method}} is hidden from listen(), so it will never run. Remove the "#", or give it @handles.',
  request:
    '{{method}} does not run when {{className}} is requested. To answer it, use @responds({{className}}). To watch it, use middleware.',
};

export const handlersRule: TSESLint.RuleModule<keyof typeof messages> = {
  defaultOptions: [],
  meta: {
    type: 'problem',
    docs: { description: 'An onMsg method is named after a message class, and can take it' },
    hasSuggestions: true,
    schema: [],
    messages,
  },
  create(context) {
    const types = typeInformationOf(context);
    if (types === undefined) return {};
    const { program, checker, nodes } = types;

    function check(member: Member): void {
      const method = keyOf(member) ?? '';
      const name = nameInMethod(method);
      if (name === undefined) return;
      const declaration = nodes.get(member);
      const signature = signatureOf(declaration, checker);
      if (signature === undefined || hasHandlerDecorator(declaration, checker)) return;

      const { key } = member;
      const parameter = parameterOf(signature, checker);
      const handler = { key, method, name, declaration, signature, parameter };
      const classes = messageClassesOf(program);
      if (member.type !== 'Property' && member.static) checkStatic(handler, classes);
      else if (key.type === 'PrivateIdentifier') reportUnlessUsed(handler, 'private');
      else checkVisible(handler, classes);
    }

    /** A static one that has nothing to do with any message class was not meant to be a handler. */
    function checkStatic(handler: Handler, classes: DeclaredClass[]): void {
      const { name, parameter } = handler;
      const isMeantAsHandler =
        classes.some((each) => each.name === name || namesClass(parameter, each)) ||
        nearestTo(name, classes) !== undefined;
      if (isMeantAsHandler) reportUnlessUsed(handler, 'static');
    }

    /** `listen` does not find it, but other code or a decorator may subscribe it. */
    function reportUnlessUsed(handler: Handler, messageId: 'static' | 'private'): void {
      const { key, method, declaration } = handler;
      if (decoratorsOf(declaration).length > 0 || isUsed(declaration, method, program)) return;
      context.report({ node: key, messageId, data: { method } });
    }

    function checkVisible(handler: Handler, classes: DeclaredClass[]): void {
      const { key: node, method, name, parameter } = handler;
      // Where a name cannot be read, the parameter is trusted to say which class is meant.
      const trusted = classes.filter((each) => each.isNameUncertain && namesClass(parameter, each));
      // Several classes may have one name, in different modules.
      const named = trusted.length > 0 ? trusted : classes.filter((each) => each.name === name);
      const taken = named.filter((each) => takes(handler, each));
      if (taken.length > 0) return checkRequests(handler, taken);

      const mayBeForHidden = classes.some((each) => each.isNameHidden && takes(handler, each));
      const wrong = named.find((each) => !(mayBeForHidden && each.isNameHidden));
      if (wrong !== undefined) {
        const { className } = wrong;
        const data = { method, className, parameter: checker.typeToString(parameter!) };
        return context.report({ node, messageId: 'wrongParameter', data });
      }

      const nearest = nearestTo(name, classes);
      const isKnown = nearest !== undefined && !nearest.isNameUncertain;
      // Any name may be that of a package's class, so only a slip from a likely class is marked.
      if (mayBeForHidden && !(isKnown && !nearest.isBuiltIn && takes(handler, nearest))) return;
      if (isKnown) reportMisspelt(handler, nearest);
      else context.report({ node, messageId: 'noClass', data: { method } });
    }

    /** An `onMsg` method gets a request only if that is sent like any message, which is rare. */
    function checkRequests(handler: Handler, taken: DeclaredClass[]): void {
      if (!taken.every((each) => each.isRequest)) return;
      const { key: node, method, name, parameter, signature } = handler;
      const base = messageClassesOf(program).find((each) => each.isBuiltIn && each.isRequest)!;
      // One that answers nothing, and is written for requests in general, is there for that case.
      const isGeneral = name === base.name || namesClass(parameter, base);
      if (isGeneral && returnsNothing(signature, checker)) return;
      const data = { method, className: taken[0]!.className };
      context.report({ node, messageId: 'request', data });
    }

    function takes({ parameter }: Handler, sent: DeclaredClass): boolean {
      return parameter === undefined || canTake(parameter, sent, checker);
    }

    function reportMisspelt({ key: node, method, name }: Handler, nearest: DeclaredClass): void {
      const meant = method.slice(0, method.length - name.length) + nearest.name;
      const isShorthand = (node.parent as TSESTree.Property).shorthand;
      const written = context.sourceCode.getText(node);
      const text = isShorthand ? `${meant}: ${method}` : written.replace(method, () => meant);
      context.report({
        node,
        messageId: 'misspelt',
        data: { method, meant },
        suggest: [
          { messageId: 'rename', data: { meant }, fix: (fixer) => fixer.replaceText(node, text) },
        ],
      });
    }

    return {
      'MethodDefinition[kind="method"][value.type="FunctionExpression"]': check,
      TSAbstractMethodDefinition: check,
      PropertyDefinition: check,
      'ObjectExpression > Property[kind="init"]': check,
    };
  },
};

function keyOf({ key, computed }: Member): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  const isName = key.type === 'Identifier' || key.type === 'PrivateIdentifier';
  return isName && !computed ? key.name : undefined;
}

function nearestTo(name: string, classes: DeclaredClass[]): DeclaredClass | undefined {
  return meantFor(name, classes, (each) => each.className);
}

// What the compiler knows of one `onMsg` member: what it takes and returns, and who uses it.

/** Undefined if the member holds no function, and so is no handler. */
function signatureOf(declaration: ts.Node, checker: ts.TypeChecker): ts.Signature | undefined {
  if (ts.isMethodDeclaration(declaration)) return checker.getSignatureFromDeclaration(declaration);
  const value = ts.isPropertyAssignment(declaration) ? declaration.initializer : declaration;
  return checker.getTypeAtLocation(value).getNonNullableType().getCallSignatures()[0];
}

/** Such a method is routed by its decorators alone, and the compiler checks those. */
function hasHandlerDecorator(declaration: ts.Node, checker: ts.TypeChecker): boolean {
  return decoratorsOf(declaration).some(
    ({ expression }) =>
      checker.getTypeAtLocation(expression).getSymbol()?.name === 'HandlerDecorator',
  );
}

function parameterOf(signature: ts.Signature, checker: ts.TypeChecker): ts.Type | undefined {
  if (signature.getParameters().length === 0) return undefined;
  const type = signature.getTypeParameterAtPosition(0);
  return type.isTypeParameter() ? checker.getBaseConstraintOfType(type) : type;
}

/** Message classes are compared by descent: by shape, any message would pass for one with no members. */
function canTake(parameter: ts.Type, sent: DeclaredClass, checker: ts.TypeChecker): boolean {
  if (parameter.isUnion()) return parameter.types.some((each) => canTake(each, sent, checker));
  if (isMessageClassType(parameter)) return extendsClass(sent.instanceType, parameter.getSymbol());
  // Its type arguments are not known here, and do not route.
  if (sent.instanceType.typeParameters !== undefined) return true;
  return checker.isTypeAssignableTo(sent.instanceType, parameter);
}

function decoratorsOf(declaration: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(declaration) ? ts.getDecorators(declaration) : undefined) ?? [];
}

/** Whether the parameter's type is this very class, or a union with it. */
function namesClass(parameter: ts.Type | undefined, declared: DeclaredClass): boolean {
  if (parameter?.isUnion()) return parameter.types.some((each) => namesClass(each, declared));
  return parameter?.getSymbol() === declared.instanceType.symbol;
}

function returnsNothing(signature: ts.Signature, checker: ts.TypeChecker): boolean {
  const result = checker.getAwaitedType(signature.getReturnType());
  return result !== undefined && (result.flags & ts.TypeFlags.VoidLike) !== 0;
}

/** Whether any code reads the member, as `on(Saved, Log.onMsgSaved)` does. */
function isUsed(declaration: ts.Node, key: string, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const isUse = (node: ts.Node): boolean =>
    (ts.isMemberName(node) || ts.isStringLiteral(node)) &&
    node.text.endsWith(key) &&
    !ts.isClassElement(node.parent) &&
    (checker.getSymbolAtLocation(node)?.declarations ?? []).some((each) => each === declaration);
  const hasUse = (node: ts.Node): boolean => isUse(node) || !!ts.forEachChild(node, hasUse);
  return program.getSourceFiles().some((file) => file.text.includes(key) && hasUse(file));
}

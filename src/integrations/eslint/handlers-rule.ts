import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import ts from 'typescript';
import { nameInMethod } from '../../classes/names.js';
import { meantFor } from '../../devtools/spelling.js';
import { MessengerError } from '../../errors/messenger-error.js';
import {
  type DeclaredClass,
  extendsClass,
  isMessageClassType,
  messageClassesOf,
} from './message-classes.js';

type Member =
  | TSESTree.MethodDefinition
  | TSESTree.TSAbstractMethodDefinition
  | TSESTree.PropertyDefinition
  | TSESTree.Property;

const messages = {
  noClass: '{{method}} is named after no message class, so it will never run.',
  misspelt: '{{method}} is named after no message class. Did you mean {{meant}}?',
  rename: 'Rename it to {{meant}}.',
  wrongParameter:
    '{{method}} gets a {{className}}, which its parameter of type {{parameter}} cannot take.',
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
    const { program, esTreeNodeToTSNodeMap: nodes } = context.sourceCode.parserServices ?? {};
    if (!program || !nodes) {
      throw new MessengerError(
        'UNSUPPORTED',
        'boo-messenger/handlers needs type information. Install typescript-eslint, use its parser, and set parserOptions.projectService to true.',
      );
    }
    const checker = program.getTypeChecker();

    const check = (member: Member): void => {
      const method = keyOf(member) ?? '';
      const name = nameInMethod(method);
      if (name === undefined) return;
      const declaration = nodes.get(member);
      const signature = signatureOf(declaration, checker);
      if (signature === undefined || hasHandlerDecorator(declaration, checker)) return;

      const parameter = parameterOf(signature, checker);
      const classes = messageClassesOf(program);
      const named = classes.filter((each) => each.name === name);
      const isForUncertainName = classes.some(
        (each) => each.isNameUncertain && each.instanceType.symbol === parameter?.getSymbol(),
      );
      if (isForUncertainName) return;
      if (named.length === 0) return reportName(member.key, method, classes);
      // Several classes may have one name, in different modules.
      if (parameter === undefined || named.some((each) => canTake(parameter, each, checker)))
        return;
      const data = {
        method,
        className: named[0]!.className,
        parameter: checker.typeToString(parameter),
      };
      context.report({ node: member.key, messageId: 'wrongParameter', data });
    };

    function reportName(node: TSESTree.Node, method: string, classes: DeclaredClass[]): void {
      const name = nameInMethod(method)!;
      const nearest = meantFor(name, classes, (each) => each.className)?.name;
      if (nearest === undefined)
        return context.report({ node, messageId: 'noClass', data: { method } });
      const meant = method.slice(0, method.length - name.length) + nearest;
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
      'MethodDefinition[static=false][kind="method"][value.type="FunctionExpression"]': check,
      TSAbstractMethodDefinition: check,
      'PropertyDefinition[static=false]': check,
      'ObjectExpression > Property[kind="init"]': check,
    };
  },
};

function keyOf({ key, computed }: Member): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** Undefined if the member holds no function, and so is no handler. */
function signatureOf(declaration: ts.Node, checker: ts.TypeChecker): ts.Signature | undefined {
  if (ts.isMethodDeclaration(declaration)) return checker.getSignatureFromDeclaration(declaration);
  const value = ts.isPropertyAssignment(declaration) ? declaration.initializer : declaration;
  return checker.getTypeAtLocation(value).getNonNullableType().getCallSignatures()[0];
}

/** Such a method is routed by its decorators alone (rule 2), and the compiler checks those. */
function hasHandlerDecorator(declaration: ts.Node, checker: ts.TypeChecker): boolean {
  const decorators = ts.canHaveDecorators(declaration) ? ts.getDecorators(declaration) : undefined;
  return (decorators ?? []).some(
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

import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import type ts from 'typescript';
import { nameInMethod } from '../../core/classes/names.js';
import { meantFor } from '../../extras/spelling.js';
import {
  canTake,
  decoratorsOf,
  hasHandlerDecorator,
  isUsed,
  namesClass,
  parameterOf,
  returnsNothing,
  signatureOf,
} from './handler-types.js';
import { type DeclaredClass, messageClassesOf, readClass } from './message-classes.js';
import { disagreeingEntry, originalOf } from './name-clashes.js';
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
  cannotSee:
    '{{method}} matches no known name, and this rule cannot see the messageName of {{className}}, which is in another package. Export a list from defineMessages in that package, or type the parameter as the very class that the method is for.',
  copiedName:
    '{{className}} has the messageName "{{givenName}}", so onMsg{{name}} gets both it and {{original}}. Change or remove this messageName.',
  keyDisagrees:
    '{{className}} is listed as {{key}} but has the messageName "{{givenName}}", which defineMessages refuses. To keep that name on bridges, list the class under it. If it is a copy of another class, remove its messageName.',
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
    const { program, checker, nodes, eslintNodes } = types;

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

      const hidden = classes.filter((each) => each.isNameHidden && takes(handler, each));
      const mayBeForHidden = hidden.length > 0;
      const wrong = named.find((each) => !(mayBeForHidden && each.isNameHidden));
      if (wrong !== undefined) {
        const { className } = wrong;
        const data = { method, className, parameter: checker.typeToString(parameter!) };
        return context.report({ node, messageId: 'wrongParameter', data });
      }

      const nearest = nearestTo(name, classes);
      const isKnown = nearest !== undefined && !nearest.isNameUncertain;
      // Any name may be that of a hidden class, so only a slip from a likely class is called one.
      if (mayBeForHidden && !(isKnown && !nearest.isBuiltIn && takes(handler, nearest))) {
        const { className } = nearestTo(name, hidden) ?? hidden[0]!;
        context.report({ node, messageId: 'cannotSee', data: { method, className } });
      } else if (isKnown) reportMisspelt(handler, nearest);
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

    function checkMessageName(node: TSESTree.ClassDeclaration | TSESTree.ClassExpression): void {
      const declared = readClass(nodes.get(node) as ts.ClassLikeDeclaration, program);
      if (declared?.givenName === undefined) return;
      const member =
        node.body.body.find((each) => nodes.get(each) === declared.messageName) ?? node;
      if (disagreeingEntry(declared)) return reportKey(member, declared);
      const original = originalOf(declared, messageClassesOf(program))?.className;
      if (original === undefined) return;
      const { name, className, givenName } = declared;
      const data = { name, className, givenName, original: original || 'an anonymous class' };
      context.report({ node: member, messageId: 'copiedName', data });
    }

    /** A package's class is not linted here, so the list that gives it another name is marked. */
    function checkLists(): void {
      const file = nodes.get(context.sourceCode.ast);
      for (const declared of messageClassesOf(program)) {
        const list = disagreeingEntry(declared)?.list;
        const isFromPackage = declared.messageName?.getSourceFile().isDeclarationFile;
        if (isFromPackage && list?.getSourceFile() === file)
          reportKey(eslintNodes.get(list), declared);
      }
    }

    function reportKey(node: TSESTree.Node, declared: DeclaredClass): void {
      const { className, givenName } = declared;
      const data = { className, givenName, key: disagreeingEntry(declared)!.key };
      context.report({ node, messageId: 'keyDisagrees', data });
    }

    return {
      Program: checkLists,
      ClassDeclaration: checkMessageName,
      ClassExpression: checkMessageName,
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

import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import ts from 'typescript';
import { nameOfClass } from '../../core/classes/names.js';
import { type DeclaredClass, readClass } from './message-classes.js';
import { typeInformationOf } from './type-information.js';

type ClassNode = TSESTree.ClassDeclaration | TSESTree.ClassExpression;

const messages = {
  missing: '{{className}} will lose its name in a minifier. Give it a static messageName.',
  unlisted:
    '{{className}} is not in defineMessages, though a class that it extends is. List it there too.',
  privateParent:
    '{{className}} will lose its name in a minifier. Make the messageName that it inherits public, and override it.',
  missingOverride:
    'This messageName needs "override", since a class that {{className}} extends has one or needs one.',
};

export const messageNameRule: TSESLint.RuleModule<keyof typeof messages> = {
  defaultOptions: [],
  meta: {
    type: 'problem',
    docs: {
      description:
        'A message class is listed or has a static messageName, so a minifier keeps its name',
    },
    fixable: 'code',
    schema: [],
    messages,
  },
  create(context) {
    const types = typeInformationOf(context);
    if (types === undefined) return {};
    const { program, nodes } = types;
    const { sourceCode } = context;
    const isTypeScript = (nodes.get(sourceCode.ast).flags & ts.NodeFlags.JavaScriptFile) === 0;
    // Elsewhere it is left out: it would not compile if the parent were never fixed.
    const needsOverride = isTypeScript && program.getCompilerOptions().noImplicitOverride === true;

    function checkName(node: ClassNode, declaration: ts.ClassLikeDeclaration): void {
      const declared = unprotectedClass(declaration, program);
      if (declared === undefined) return;
      const inherited = inheritedName(declaration, program);
      const mark = {
        node: node.id ?? sourceCode.getFirstToken(node)!,
        data: { className: declared.className },
      };
      // A messageName would hide that the list, and so a bridge, lacks the class.
      if (extendsListedClass(declaration, program))
        return context.report({ ...mark, messageId: 'unlisted' });
      if (inherited?.isPrivate) return context.report({ ...mark, messageId: 'privateParent' });
      const member = memberFor(declared.name!, inherited);
      const fix: TSESLint.ReportFixFunction = (fixer) =>
        insertFirst(member, node, sourceCode, fixer);
      context.report({ ...mark, messageId: 'missing', fix });
    }

    function memberFor(name: string, inherited: InheritedName | undefined): string {
      const modifiers = inherited && needsOverride ? 'static override' : 'static';
      // Only `never` fits under a parent's literal type without claiming to be the parent's name.
      const isCast = isTypeScript && inherited?.takesAnyText === false;
      const value = `'${textFor(name)}'${isCast ? ' as never' : ''}`;
      if (!inherited?.isGetter) return `${modifiers} messageName = ${value};`;
      const type = isTypeScript ? `: ${isCast ? 'never' : 'string'}` : '';
      return `${modifiers} get messageName()${type} { return ${value}; }`;
    }

    /** Fixing a parent would otherwise break a subclass that has had a `messageName` all along. */
    function checkOverride(node: ClassNode, declaration: ts.ClassLikeDeclaration): void {
      const declared = readClass(declaration, program);
      const own = declared?.messageName;
      if (!own || isAmbient(own) || ts.getCombinedModifierFlags(own) & ts.ModifierFlags.Override)
        return;
      const member = node.body.body.find((each) => nodes.get(each) === own);
      if (!member || !inheritedName(declaration, program)) return;
      const keyword = sourceCode.getFirstToken(member, ({ value }) => value === 'static')!;
      context.report({
        node: member,
        messageId: 'missingOverride',
        data: { className: declared.className },
        fix: (fixer) => fixer.insertTextAfter(keyword, ' override'),
      });
    }

    function check(node: ClassNode): void {
      const declaration = nodes.get(node) as ts.ClassLikeDeclaration;
      checkName(node, declaration);
      if (needsOverride) checkOverride(node, declaration);
    }

    return { ClassDeclaration: check, ClassExpression: check };
  },
};

/** A `messageName` loses an affix too, so a name that still has one is given another to lose. */
function textFor(name: string): string {
  return nameOfClass('', name).name === name ? name : `${name}Message`;
}

/** First, since a later static member may already send or subscribe to the class. */
function insertFirst(
  member: string,
  { body }: ClassNode,
  sourceCode: Readonly<TSESLint.SourceCode>,
  fixer: TSESLint.RuleFixer,
): TSESLint.RuleFix {
  const indentOf = ({ loc }: TSESTree.Node | TSESTree.Token): string =>
    /^\s*/.exec(sourceCode.lines[loc.start.line - 1]!)![0];
  const brace = sourceCode.getFirstToken(body)!;
  const next = sourceCode.getTokenAfter(brace, { includeComments: true })!;
  const newline = sourceCode.text.includes('\r\n') ? '\r\n' : '\n';
  const outer = indentOf(brace);
  const isEmpty = next.range[1] === body.range[1];
  if (isEmpty) return fixer.replaceText(body, `{${newline}${outer}  ${member}${newline}${outer}}`);
  const isOneLine = next.loc.start.line === brace.loc.start.line;
  return fixer.insertTextAfter(brace, (isOneLine ? ' ' : newline + indentOf(next)) + member);
}

// The `messageName` that a class inherits once every file is fixed. ESLint fixes one file at a time,
// so a subclass must be written for what its ancestors are about to get.

export interface InheritedName {
  /** Whether its type takes any text, which that of `static readonly messageName = 'A'` does not. */
  readonly takesAnyText: boolean;
  /** Where fields compile to assignments, a field under a getter throws. */
  readonly isGetter: boolean;
  readonly isPrivate: boolean;
}

const AS_FIXED: InheritedName = { takesAnyText: true, isGetter: false, isPrivate: false };

/** The message class, if it has a name that a minifier can lose. A key in a list is never lost. */
function unprotectedClass(
  node: ts.ClassLikeDeclaration,
  program: ts.Program,
): DeclaredClass | undefined {
  const declared = readClass(node, program);
  if (!declared?.name || declared.messageName || declared.isBuiltIn) return undefined;
  return declared.entries.length > 0 || isAmbient(node) ? undefined : declared;
}

function isAmbient(node: ts.Node): boolean {
  if (ts.isSourceFile(node)) return node.isDeclarationFile;
  const flags = ts.getCombinedModifierFlags(node as ts.Declaration);
  return (flags & ts.ModifierFlags.Ambient) !== 0 || isAmbient(node.parent);
}

function inheritedName(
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
  if (readClass(node, program) === undefined) return false;
  if (unprotectedClass(node, program) && !extendsListedClass(node, program)) return true;
  const parent = parentOf(node, program.getTypeChecker());
  return parent !== undefined && willBeFixed(parent, program);
}

function extendsListedClass(node: ts.ClassLikeDeclaration, program: ts.Program): boolean {
  const type = parentOf(node, program.getTypeChecker());
  const parents = (type?.isIntersection() ? type.types : [type]).flatMap(
    (each) => each?.getSymbol()?.declarations?.find(ts.isClassLike) ?? [],
  );
  return parents.some(
    (parent) => readClass(parent, program)?.entries.length || extendsListedClass(parent, program),
  );
}

// Reads each `messageName` in a file that a compiler or a bundler wrote, without running it.
import ts from 'typescript';

export interface JavaScriptNames {
  /** The `messageName` of the class that the file exports under this name. */
  ofExport(name: string): string | undefined;
  /** That of the class in this top-level variable. */
  ofVariable(name: string): string | undefined;
}

/** A place that sets a `messageName`. */
interface Write {
  /** The class, unless the write is one of its members. */
  readonly target?: ts.Expression;
  readonly value: ts.Expression | undefined;
}

export function readJavaScriptNames(path: string, text: string): JavaScriptNames {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true, ts.ScriptKind.JS);
  // Both are keyed by a top-level variable, or by `exports.X` for an export of either format.
  const texts = new Map<string, string | undefined>();
  const aliases = new Map<string, string>();

  const visit = (node: ts.Node): void => {
    const write = writeAt(node);
    const owner = write && (ownerOf(node) ?? variableOf(write.target));
    if (write && owner) {
      const given =
        write.value && ts.isStringLiteralLike(write.value) ? write.value.text : undefined;
      // Of two different names, either may be the real one.
      texts.set(owner, texts.has(owner) && texts.get(owner) !== given ? undefined : given);
    }
    const [alias, original] = aliasAt(node) ?? [];
    // A bundle may export two classes under one name, from different modules.
    if (alias && original)
      aliases.set(alias, (aliases.get(alias) ?? original) === original ? original : '');
    ts.forEachChild(node, visit);
  };
  visit(file);

  function textOf(variable: string): string | undefined {
    const chain = new Set([variable]);
    for (const each of chain) {
      if (texts.has(each)) return texts.get(each);
      chain.add(aliases.get(each) ?? each);
    }
    return undefined;
  }
  return { ofExport: (name) => textOf(`exports.${name}`), ofVariable: textOf };
}

function writeAt(node: ts.Node): Write | undefined {
  if (ts.isPropertyDeclaration(node) || ts.isGetAccessor(node)) {
    const isStatic = (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static) !== 0;
    return isStatic && spells(node.name, 'messageName') ? { value: valueOf(node) } : undefined;
  }
  if (isAssignment(node) && ts.isPropertyAccessExpression(node.left)) {
    const { name, expression: target } = node.left;
    return spells(name, 'messageName') ? { target, value: node.right } : undefined;
  }
  if (!ts.isCallExpression(node)) return undefined;
  // `Object.defineProperty(A, 'messageName', { value })`, or a helper that takes the value itself.
  const [target, key, value] = node.arguments;
  if (!key || !value || !ts.isStringLiteral(key) || key.text !== 'messageName') return undefined;
  if (!ts.isObjectLiteralExpression(value)) return { target, value };
  const property = value.properties.find(({ name }) => name && spells(name, 'value'));
  return { target, value: property && valueOf(property) };
}

/** What a field is set to, or a getter returns at once. */
export function valueOf(member: ts.Declaration): ts.Expression | undefined {
  if (ts.hasOnlyExpressionInitializer(member)) return member.initializer;
  const first = ts.isGetAccessor(member) ? member.body?.statements[0] : undefined;
  return first && ts.isReturnStatement(first) ? first.expression : undefined;
}

/** The outermost declaration around a write. Inside it, compilers use temporary variables. */
function ownerOf(write: ts.Node): string | undefined {
  let owner: string | undefined;
  for (let node = write.parent; !ts.isSourceFile(node); node = node.parent) {
    if (ts.isClassDeclaration(node)) owner = node.name?.text ?? 'exports.default';
    else if (ts.isVariableDeclaration(node)) owner = variableOf(node.name);
    else if (isAssignment(node)) owner = variableOf(node.left);
    // A function's own variable must not pass for a top-level one of the same name.
    else if (ts.isFunctionLike(node)) owner = '';
  }
  return owner;
}

/** A name that this node gives to a top-level variable, and that variable. */
function aliasAt(node: ts.Node): [string | undefined, string | undefined] | undefined {
  const exported = exportAt(node);
  if (exported !== undefined) return [`exports.${exported[0]}`, variableOf(exported[1])];
  if (!ts.isVariableDeclaration(node) && !isAssignment(node)) return undefined;
  if (ts.findAncestor(node, ts.isFunctionLike)) return undefined;
  return isAssignment(node)
    ? [variableOf(node.left), variableOf(node.right)]
    : [variableOf(node.name), variableOf(node.initializer)];
}

function exportAt(node: ts.Node): [string, ts.Node] | undefined {
  if (ts.isExportAssignment(node)) return ['default', node.expression];
  if (ts.isExportSpecifier(node) && !node.parent.parent.moduleSpecifier)
    return [node.name.text, node.propertyName ?? node.name];
  if (ts.isClassDeclaration(node) || ts.isVariableDeclaration(node)) {
    const flags = ts.getCombinedModifierFlags(node);
    if (!node.name || !ts.isIdentifier(node.name) || !(flags & ts.ModifierFlags.Export))
      return undefined;
    return [flags & ts.ModifierFlags.Default ? 'default' : node.name.text, node.name];
  }
  // A CommonJS bundle has `__export(target, { Goal: () => Goal })`.
  if (!ts.isPropertyAssignment(node) || !ts.isArrowFunction(node.initializer)) return undefined;
  const isArgument = ts.isCallExpression(node.parent.parent);
  return isArgument && ts.isIdentifier(node.name)
    ? [node.name.text, node.initializer.body]
    : undefined;
}

/** The `A` of `A` or `A = ...`, or else `exports.A`. */
function variableOf(node: ts.Node | undefined): string | undefined {
  if (node === undefined) return undefined;
  if (ts.isIdentifier(node)) return node.text;
  if (isAssignment(node)) return isVoid(node) ? undefined : variableOf(node.left);
  const isExport = ts.isPropertyAccessExpression(node) && spells(node.expression, 'exports');
  return isExport ? `exports.${node.name.text}` : undefined;
}

/** tsc starts a CommonJS file with `exports.A = exports.B = void 0`, which makes no aliases. */
function isVoid(node: ts.Node): boolean {
  return isAssignment(node) ? isVoid(node.right) : ts.isVoidExpression(node);
}

function isAssignment(node: ts.Node): node is ts.AssignmentExpression<ts.EqualsToken> {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

function spells(node: ts.Node, text: string): boolean {
  return (ts.isIdentifier(node) || ts.isStringLiteral(node)) && node.text === text;
}

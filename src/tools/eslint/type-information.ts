import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import type ts from 'typescript';
import { MessengerError } from '../../core/errors.js';

export interface TypeInformation {
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  /** The compiler's node for each of ESLint's. */
  readonly nodes: { get(node: TSESTree.Node): ts.Node };
  /** ESLint's node for each of the compiler's. */
  readonly eslintNodes: { get(node: ts.Node): TSESTree.Node };
}

const TYPESCRIPT_BLOCK = /<script\b[^<]*\blang=["']?ts/;

/** Undefined for a Vue component with no TypeScript, which no glob can tell from the others. */
export function typeInformationOf({
  id,
  filename,
  sourceCode,
}: Readonly<TSESLint.RuleContext<string, []>>): TypeInformation | undefined {
  const {
    program,
    esTreeNodeToTSNodeMap: nodes,
    tsNodeToESTreeNodeMap: eslintNodes,
  } = sourceCode.parserServices ?? {};
  if (program && nodes && eslintNodes)
    return { program, checker: program.getTypeChecker(), nodes, eslintNodes };
  if (filename.endsWith('.vue') && !TYPESCRIPT_BLOCK.test(sourceCode.text)) return undefined;
  throw new MessengerError(
    'UNSUPPORTED',
    `${id} needs type information. Install typescript-eslint, use its parser, and set parserOptions.projectService to true.`,
  );
}

import js from '@eslint/js';
import boo from 'boo-messenger/eslint';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noCoreAssignment } from './scripts/no-core-assignment.mjs';

export default [
  { ignores: ['dist', 'build', 'reports', '.stryker-tmp', 'tests/fixtures'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { 'no-sequences': ['error', { allowInParentheses: false }] },
  },
  {
    files: ['src/**', 'messages/**', 'examples/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    ...boo.configs.recommended,
    // Tests misspell methods on purpose.
    files: ['{src,messages,examples}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/core/**'],
    plugins: { project: { rules: { 'no-core-assignment': noCoreAssignment } } },
    rules: { 'project/no-core-assignment': 'error' },
  },
  {
    files: ['**/*.js', '**/*.cjs'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['tests/**'],
    languageOptions: { globals: { ...globals.jest, ...globals.browser } },
    rules: {
      // A decorated parameter may be there for its type alone.
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
];

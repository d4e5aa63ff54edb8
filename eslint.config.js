import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

export default defineConfig(
  { ignores: ['**/dist', '**/coverage', '**/.stryker-tmp', '**/reports', 'bench/.builds'] },
  js.configs.recommended,
  ts.configs.recommended,
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { ignores: ['src/**'], languageOptions: { globals: globals.node } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-eval': 'error',
      'no-new-func': 'error',
      'no-restricted-imports': ['error', { patterns: [{ regex: '^[^.]', message: 'src/ imports only itself.' }] }],
    },
  },
  {
    files: ['src/node/**'],
    languageOptions: { globals: globals.node },
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(?!\\.|node:)', message: 'src/node/ imports only src/ and node:*.' }] },
      ],
    },
  },
  { files: ['src/compile/**'], rules: { 'no-new-func': 'off' } },
  {
    // `{}` is how the types say "no names yet".
    files: ['src/types/**', 'src/container.ts', 'test/**'],
    rules: { '@typescript-eslint/no-empty-object-type': 'off' },
  },
  {
    // Tests declare parameters only so that the container reads them, and pass what the types forbid.
    files: ['test/**'],
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { args: 'none' }],
      '@typescript-eslint/no-explicit-any': 'off',
      // Prettier breaks a chain before `[method]`.
      'no-unexpected-multiline': 'off',
    },
  },
);

import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { assemblyProcessor, layerRule } from './scripts/lint-rules.mjs';

export default defineConfig(
  globalIgnores(['build', 'dist', 'bindings/generated', '**/node_modules']),
  js.configs.recommended,
  {
    plugins: { mercer: { rules: { layers: layerRule } } },
    languageOptions: { globals: globals.node },
    rules: { 'mercer/layers': 'error', eqeqeq: 'error' },
  },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['{src,bindings,bench,examples}/**/*.ts', 'scripts/*.mjs', 'examples/**/*.js'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: { '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }] },
  },
  {
    files: ['{src,bindings,bench,examples}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-console': 'error',
      'no-restricted-globals': ['error', { name: 'WebAssembly', message: 'Only bindings/ touches WebAssembly.' }],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: 'Use the seeded generator.' },
        ...['address', 'rowAddress', 'stride'].map((property) => ({
          property,
          message: 'Only bindings/ sees pointers.',
        })),
      ],
    },
  },
  { files: ['examples/page/*.js', 'test/runtimes/app/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['assembly/**/*.ts'], ignores: ['assembly/**/*.ts/*'], processor: assemblyProcessor },
  // In AssemblyScript == is the plain comparison, and a literal can hold 64 bits.
  { files: ['assembly/**'], rules: { eqeqeq: 'off', 'no-loss-of-precision': 'off' } },
);

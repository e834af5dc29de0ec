import js from '@eslint/js';
import globals from 'globals';

const browserFiles = ['src/**/*.js'];

export default [
  { ignores: ['artifacts/', '**/vendor/'] },
  js.configs.recommended,
  { rules: { eqeqeq: ['error', 'smart'], 'no-var': 'error', 'prefer-const': 'error', 'no-eval': 'error', 'no-implied-eval': 'error' } },
  {
    files: browserFiles,
    languageOptions: { globals: globals.browser },
    // Names from users must stay text.
    rules: { 'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({ property }))] },
  },
  { ignores: browserFiles, languageOptions: { globals: globals.node } },
];

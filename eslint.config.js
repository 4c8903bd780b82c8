import js from '@eslint/js';
import globals from 'globals';

const markup = ['innerHTML', 'outerHTML', 'insertAdjacentHTML']
  .map(property => ({ property, message: 'Build elements with el().' }));

export default [
  { ignores: ['**/bin/', '**/obj/', '**/vendor/', 'artifacts/'] },
  js.configs.recommended,
  {
    files: ['src/**/*.js'],
    languageOptions: { globals: { ...globals.browser, uPlot: 'readonly' } },
    rules: {
      eqeqeq: 'error',
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      'no-restricted-properties': ['error', ...markup],
    },
  },
  { files: ['tests/**/*.js'], languageOptions: { globals: globals.node } },
  {
    // A report carries these modules as data: addresses, from which no relative path leads anywhere.
    files: ['src/**/Assets/{shared,report}/**/*.js'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: '^\\.', message: "Import from '#shared/…' or '#report/…'." }] }],
    },
  },
];

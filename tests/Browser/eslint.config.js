import css from '@eslint/css';
import js from '@eslint/js';

export default [
    {
        files: ['**/*.js'],
        rules: {
            ...js.configs.recommended.rules,
            'curly': 'error',
            'eqeqeq': 'error',
            'prefer-const': 'error',

            // The type checker knows the globals.
            'no-undef': 'off',

            // Users' text stays text.
            'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(property => ({ property }))],
        },
    },
    { files: ['**/*.css'], language: 'css/css', ...css.configs.recommended, rules: { ...css.configs.recommended.rules, 'css/use-baseline': ['error', { available: 'newly' }] } },
];

import babel from '@babel/core';
import presetEnv from '@babel/preset-env';
import swc from '@swc/core';
import esbuild from 'esbuild';
import istanbul from 'istanbul-lib-instrument';
import { minify_sync } from 'terser';
import ts from 'typescript';

const tsc = (target) => (code) =>
  ts.transpileModule(code, { compilerOptions: { target, module: 'esnext', ignoreDeprecations: '6.0' } }).outputText;

const viaEsbuild = (options) => (code) => esbuild.transformSync(code, { format: 'esm', minify: true, ...options }).code;

const terser = (options) => (code) => minify_sync(code, { module: true, ...options }).code;

const viaSwc = (target, minify) => (code) =>
  swc.transformSync(code, {
    swcrc: false,
    minify,
    jsc: { target, minify: minify ? { compress: true, mangle: { toplevel: true } } : undefined },
  }).code;

const viaBabel = (targets) => (code) =>
  babel.transformSync(code, { configFile: false, babelrc: false, presets: [[presetEnv, { targets, modules: false }]] })
    .code;

const coverage = (code) => istanbul.createInstrumenter({ esModules: true }).instrumentSync(code, 'program.js');

/** `lowers`: it turns classes into functions and destructuring into statements. `renames`: it shortens class names. */
export const transforms = [
  { name: 'as written', steps: [] },
  { name: 'tsc, ES2022', steps: [tsc('es2022')] },
  { name: 'tsc, ES2017', steps: [tsc('es2017')] },
  { name: 'tsc, ES5', steps: [tsc('es5')], lowers: true },
  { name: 'esbuild, minified', steps: [viaEsbuild()], renames: true },
  { name: 'esbuild, minified with keepNames', steps: [viaEsbuild({ keepNames: true })] },
  { name: 'terser', steps: [terser()], renames: true },
  { name: 'terser with keep_classnames', steps: [terser({ keep_classnames: true })] },
  { name: 'SWC, ES2022', steps: [viaSwc('es2022', false)] },
  { name: 'SWC, ES2022, minified', steps: [viaSwc('es2022', true)], renames: true },
  { name: 'SWC, ES5', steps: [viaSwc('es5', false)], lowers: true },
  { name: 'SWC, ES5, minified', steps: [viaSwc('es5', true)], lowers: true, renames: true },
  { name: 'Babel preset-env, Node 20', steps: [viaBabel({ node: '20' })] },
  { name: 'Babel preset-env, ES5', steps: [viaBabel({ ie: '11' })], lowers: true },
  {
    name: 'Babel preset-env, ES5, then terser',
    steps: [viaBabel({ ie: '11' }), terser()],
    lowers: true,
    renames: true,
  },
  { name: 'istanbul', steps: [coverage] },
  { name: 'tsc, ES2017, then istanbul', steps: [tsc('es2017'), coverage] },
];

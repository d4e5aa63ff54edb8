import type { Compiler } from '../types/lifecycle.js';
import { createCompiler } from './generate.js';

/** Generating and optimising a function costs as much as some thousands of builds save. */
const BUILDS_BEFORE_GENERATING = 1000;

/**
 * Makes a container generate a function for each service that `resolve` has built often. Results, order and errors stay
 * the same. Where the host forbids generating code, as a Content Security Policy can, it changes nothing.
 * @example
 * import { compile } from 'mortise-di/compile';
 * const wiring = new Container({ compile });
 */
export const compile: Compiler = { '~compiler': /* @__PURE__ */ createCompiler(BUILDS_BEFORE_GENERATING) };

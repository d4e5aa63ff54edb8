import { fileURLToPath } from 'node:url';
import { rootCompiler } from '../../types/compile.js';

export const installed = (name: string) => fileURLToPath(new URL(`node_modules/${name}`, import.meta.url));

/** The folder of each supported TypeScript. Their `tsc` commands collide, so each is run by its path. */
export const compilers: Record<string, string> = {
  '5.2': installed('typescript-5.2'),
  '6.0': rootCompiler,
  '7.1': installed('typescript-7.1'),
};

import { rmSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
const forNode = { bundle: true, platform: 'node', target: 'node20', packages: 'external' };
await Promise.all([
  // CommonJS, because `import` would first scan all of TypeScript's text for its exports, which takes a second.
  build({ ...forNode, entryPoints: ['src/main.ts'], outfile: 'dist/main.js', supported: { 'dynamic-import': false } }),
  build({ ...forNode, entryPoints: ['src/inspect/child.ts'], outfile: 'dist/child.mjs', format: 'esm' }),
  build({
    entryPoints: { page: 'src/page/main.ts', 'page-style': 'src/page/style.css' },
    outdir: 'dist',
    bundle: true,
    minify: true,
    target: 'es2022',
    // Every page carries dagre, so it carries dagre's licence too.
    legalComments: 'eof',
  }),
]);

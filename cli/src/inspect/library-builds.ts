// Loads the project's mortise-di ahead of the wiring file, which then gets the same classes from Node's cache.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** `Container.prototype` of each build that `file` can load. One app may use both the CommonJS and the ES build. */
export async function containerPrototypes(file: string): Promise<object[]> {
  const require = createRequire(file);
  const prototypes = new Set<object>();
  try {
    prototypes.add(require('mortise-di').Container.prototype);
    // Node can't resolve an `import` on behalf of another file, but the ES build lies beside the other.
    const esBuild = require.resolve('mortise-di').replace(/\.cjs$/, '.js');
    prototypes.add((await import(pathToFileURL(esBuild).href)).Container.prototype);
  } catch {
    // The file may get its containers from another package. If it does need this one, its own import reports the error.
  }
  return [...prototypes];
}

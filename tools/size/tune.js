// Searches for an order and for short names with which the bundle compresses better, and saves them for the build.
// Usage, from the root: node tools/size/tune.js [minutes]
import { buildSync } from 'esbuild';
import { rollup } from 'rollup';
import { plainBuild } from '../../rollup.config.js';
import { compact, layOut, movableName, statementsOf } from './compact-layout.js';
import { findProperties } from './find-properties.js';
import { improveNames } from './name-search.js';
import { improveOrder } from './order-search.js';
import { gzippedSize } from './search.js';
import { assignShortNames, withShortNames } from './short-properties.js';
import { readTuned, writeTuned } from './tuned.js';

const [{ code }] = (await (await rollup({ ...plainBuild, logLevel: 'silent' })).generate({ format: 'es' })).output;
const properties = findProperties();

/** What an app that imports only `Container` gets. */
function bundle(source, order, minifyIdentifiers) {
  const contents = compact(source, order).replace(/export \{[^}]*\};\s*$/, 'export { Container };');
  const options = { bundle: true, format: 'esm', minifySyntax: true, minifyWhitespace: true, minifyIdentifiers };
  return buildSync({ ...options, stdin: { contents }, target: 'es2022', write: false }).outputFiles[0].text;
}

const minify = ({ order, names }) => bundle(withShortNames(code, names), order, true);

/** The same syntax twice: with the short names, and with those of the source. */
const bundlesOf = (tuned) => ({ minified: minify(tuned), readable: bundle(code, tuned.order, false) });

const saved = readTuned();
const tuned = {
  order: statementsOf(layOut(code, saved.order)).flatMap((statement) => movableName(statement) ?? []),
  names: assignShortNames(properties, saved.names),
};
let smallest = gzippedSize(minify(tuned));
console.log(`${smallest} bytes`);
for (const end = Date.now() + Number(process.argv[2] ?? 5) * 60_000; Date.now() < end;) {
  tuned.names = improveNames(tuned.names, properties, bundlesOf(tuned));
  tuned.order = improveOrder(tuned.order, bundlesOf(tuned));
  // The minifier's variable names depend on both, so a round is judged by bundling anew.
  const size = gzippedSize(minify(tuned));
  if (size >= smallest) continue;
  smallest = size;
  writeTuned(tuned);
  console.log(`${smallest} bytes`);
}

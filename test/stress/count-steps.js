// Counts the work that the built package does, so that a test can check its growth without a clock.
// Import this before the package: V8 counts blocks only in code that it compiles after coverage is on.
import { Session } from 'node:inspector';

const session = new Session();
session.connect();
session.post('Profiler.enable');
session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });

/** How many blocks of the package have run since the last call. */
function takeBlockCount() {
  let blocks = 0;
  session.post('Profiler.takePreciseCoverage', (error, coverage) => {
    if (error) throw error;
    for (const { url, functions } of coverage.result) {
      if (!url.includes('/dist/')) continue;
      for (const { ranges } of functions) for (const { count } of ranges) blocks += count;
    }
  });
  return blocks;
}

// Coverage doesn't see inside built-ins, where one call can walk a whole collection.
let elements = 0;

function countElements(owner, name, sizeOf) {
  const original = owner[name];
  owner[name] = function (...args) {
    const result = Reflect.apply(original, this, args);
    elements += sizeOf(this, result);
    return result;
  };
}

for (const name of ['includes', 'indexOf', 'lastIndexOf', 'splice', 'unshift', 'reverse']) {
  countElements(Array.prototype, name, (array) => array.length);
}
for (const name of ['slice', 'concat']) countElements(Array.prototype, name, (_, copy) => copy.length);
for (const collection of [[], new Set(), new Map()]) {
  countElements(Object.getPrototypeOf(collection.values()), 'next', () => 1);
}

/** The blocks of the package that `work` runs, plus the elements that built-ins visit meanwhile. */
export async function countSteps(work) {
  takeBlockCount();
  elements = 0;
  await work();
  return elements + takeBlockCount();
}

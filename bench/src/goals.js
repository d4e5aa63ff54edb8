// Each comparison is a ratio to one rival in the same run. `rival` picks it from the results, and `goal` is the most
// that the ratio should be.

export const lowest = (results, name) =>
  results.filter(({ figures }) => name in figures).sort((a, b) => a.figures[name] - b.figures[name])[0];

const best = (counts) => (results, name) => lowest(results.filter(counts), name);
const bestOf = (module) => best((result) => result.module === module);
const withoutCodeGeneration = best(({ role, generatesCode }) => role === 'peer' && !generatesCode);
const disposing = best(({ role, disposes }) => role === 'peer' && disposes);

function winnerOfRequest(results, name) {
  const library = disposing(results, 'request')?.library;
  return best((result) => result.library === library)(results, name);
}

/** By the role of the contestants that are compared, then by scenario. */
export const comparisons = {
  mortise: {
    singleton: { rival: bestOf('inferdi'), goal: 1 },
    transient: { rival: withoutCodeGeneration, goal: 1.1 },
    chain: { rival: withoutCodeGeneration, goal: 1.1 },
    wide: { rival: withoutCodeGeneration, goal: 1.1 },
    request: { rival: disposing, goal: 0.45 },
    app: { rival: disposing },
    heap: { rival: winnerOfRequest, goal: 0.35 },
    cold: { rival: bestOf('inferdi'), goal: 2 },
    process: { rival: bestOf('inferdi'), goal: 2.2 },
    start: { rival: bestOf('inversify'), goal: 0.5 },
    'with-scope': { rival: bestOf('hand'), goal: 4 },
    ambient: { rival: bestOf('hand') },
  },
  compile: {
    transient: { rival: bestOf('deepkit'), goal: 1 },
    chain: { rival: bestOf('deepkit'), goal: 0.6 },
    wide: { rival: bestOf('deepkit'), goal: 0.6 },
    request: { rival: bestOf('deepkit'), goal: 1.3 },
    app: { rival: bestOf('deepkit') },
    'with-scope': { rival: bestOf('hand') },
  },
};

/** Ten times the registrations should take at most this many times as long. */
export const GROWTH_GOAL = 15;

/** In a paired run, a row should take at most this many times as long as the baseline's. */
export const BASELINE_GOAL = 1.1;

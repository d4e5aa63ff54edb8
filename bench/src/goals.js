// Each goal is a ratio to one rival in the same run. `rival` picks it from the peers' results.

export const lowest = (results, name) =>
  results.filter(({ figures }) => name in figures).sort((a, b) => a.figures[name] - b.figures[name])[0];

const fastest = (name, counts) => (peers) => lowest(peers.filter(counts), name);
const withoutCodeGeneration = (name) => fastest(name, (peer) => !peer.generatesCode);
const disposing = fastest('request', (peer) => peer.disposes);

function leanestOfDisposing(peers) {
  const library = disposing(peers)?.library;
  return fastest('heap', (peer) => peer.library === library)(peers);
}

export const goals = {
  singleton: { title: 'cached singleton', ratio: 1, rival: withoutCodeGeneration('singleton') },
  transient: { title: 'transient with two singletons', ratio: 1, rival: withoutCodeGeneration('transient') },
  chain: { title: 'chain of ten transients', ratio: 1, rival: withoutCodeGeneration('chain') },
  wide: { title: 'transient with ten transients', ratio: 1, rival: withoutCodeGeneration('wide') },
  request: { title: 'request scope', ratio: 0.4, rival: disposing },
  heap: { title: 'heap per live scope', ratio: 0.4, rival: leanestOfDisposing },
  cold: { title: 'cold: 100 registrations', ratio: 2, rival: fastest('cold', () => true) },
  start: {
    title: '`start()` of 20 async singletons',
    ratio: 0.5,
    rival: fastest('start', (peer) => peer.module === 'inversify'),
  },
  'with-scope': { title: '`withScope`, one async service' },
  ambient: { title: 'the same, with an ambient context' },
  fork: { title: '`fork().override()` of 1,000, resolve five' },
};

export const GROWTH_GOAL = 15;
export const SIZE_GOAL = 16_000;

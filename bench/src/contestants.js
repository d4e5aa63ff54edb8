// Who takes part. A peer runs once for each idiom that its documentation offers, and its best counts in each scenario.

const peer = (library, module, idioms, { options, ...traits } = {}) =>
  idioms.map((idiom) => ({
    id: `${library}/${idiom}`,
    role: 'peer',
    library,
    idiom,
    module,
    options: { idiom, ...options },
    disposes: true,
    ...traits,
  }));

/** Both styles of one build of Mortise. */
export const build = (role, entry) =>
  ['lists', 'names'].map((style) => ({
    id: `${role}-${style}`,
    role,
    library: `${role}-${style}`,
    module: 'mortise',
    options: { style, entry },
  }));

export const builtPackage = new URL('../../dist/index.js', import.meta.url);

export const contestants = [
  ...build('mortise', builtPackage.href),
  { id: 'hand', role: 'reference', library: 'hand', module: 'hand' },
  ...peer('inferdi', 'inferdi', ['class', 'factory'], { options: { strict: true } }),
  ...peer('inferdi-unchecked', 'inferdi', ['class', 'factory'], { options: { strict: false } }),
  ...peer('ditox', 'ditox', ['class', 'factory']),
  ...peer('typed-inject', 'typed-inject', ['class', 'factory']),
  ...peer('awilix', 'awilix', ['classic', 'proxy', 'factory']),
  ...peer('tsyringe', 'tsyringe', ['class', 'factory']),
  ...peer('inversify', 'inversify', ['class', 'factory'], { options: { jitless: true } }),
  ...peer('inversify-jit', 'inversify', ['class', 'factory'], { options: { jitless: false }, generatesCode: true }),
  ...peer('deepkit', 'deepkit', ['class'], { generatesCode: true, disposes: false }),
];

/** Idioms that beat their library's others in no scenario. To save time they run only when asked for. */
const OUTRUN = ['ditox/class', 'typed-inject/class', 'awilix/classic', 'inversify/class'];

/** The contestants whose id, library or role is among `names`. */
export function choose(names, everyIdiom = false) {
  const matches = ({ id, library, role }, name) =>
    id === name || ([library, role].includes(name) && (everyIdiom || !OUTRUN.includes(id)));
  const unknown = names.find((name) => !contestants.some((contestant) => matches(contestant, name)));
  if (unknown) throw new Error(`Unknown library "${unknown}". Known: ${contestants.map(({ id }) => id).join(', ')}.`);
  return contestants.filter((contestant) => names.some((name) => matches(contestant, name)));
}

// Who takes part. A peer runs once for each idiom that its documentation offers, and its best counts in each scenario.
// `packages` lists what an app imports to use the library.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { dist } from './builds.js';

const peer = (library, module, packages, idioms, { options, ...traits } = {}) =>
  idioms.map((idiom) => ({
    id: `${library}/${idiom}`,
    role: 'peer',
    library,
    idiom,
    module,
    packages,
    options: { idiom, ...options },
    disposes: true,
    ...traits,
  }));

/** Each style of the build in `folder`, without `mortise-di/compile` and, if the build has it, with. */
function mortise(folder) {
  const styles = (role, files, traits) => {
    if (!files.every((file) => existsSync(join(folder, file)))) return [];
    const packages = files.map((file) => pathToFileURL(join(folder, file)).href);
    return ['lists', 'names', 'functions'].map((style) => {
      const id = `${role}-${style}`;
      return { id, role, library: id, module: 'mortise', packages, options: { style, packages }, ...traits };
    });
  };
  return [
    ...styles('mortise', ['index.js']),
    ...styles('compile', ['index.js', 'compile.js'], { generatesCode: true, skips: ['ambient', 'growth'] }),
  ];
}

const INFERDI = ['inferdi', ['@inferdi/inferdi'], ['class', 'factory']];
const INVERSIFY = ['inversify', ['reflect-metadata', 'inversify'], ['class', 'factory']];

export const allContestants = () => [
  ...mortise(dist),
  { id: 'hand', role: 'reference', library: 'hand', module: 'hand', packages: [] },
  ...peer('inferdi', ...INFERDI, { options: { strict: true } }),
  ...peer('inferdi-unchecked', ...INFERDI, { options: { strict: false } }),
  ...peer('ditox', 'ditox', ['ditox'], ['class', 'factory']),
  ...peer('typed-inject', 'typed-inject', ['typed-inject'], ['class', 'factory']),
  ...peer('awilix', 'awilix', ['awilix'], ['classic', 'proxy', 'factory']),
  ...peer('tsyringe', 'tsyringe', ['reflect-metadata', 'tsyringe'], ['class', 'factory']),
  ...peer('inversify', ...INVERSIFY, { options: { jitless: true } }),
  ...peer('inversify-jit', ...INVERSIFY, { options: { jitless: false }, generatesCode: true }),
  ...peer('deepkit', 'deepkit', ['@deepkit/injector'], ['class'], { generatesCode: true, disposes: false }),
];

/** To save time these run only when asked for. Each of the peers' beats its library's other idioms in no scenario. */
const ON_REQUEST = ['mortise-functions', 'compile-functions', 'ditox/class', 'typed-inject/class', 'awilix/classic'];

/** The contestants whose id, library or role is among `names`; by default, everyone. */
export function choose(names, everyIdiom = false) {
  const contestants = allContestants();
  const isUsual = ({ id }) => everyIdiom || !ON_REQUEST.includes(id);
  if (!names) return contestants.filter(isUsual);
  const matches = (contestant, name) =>
    contestant.id === name || ([contestant.library, contestant.role].includes(name) && isUsual(contestant));
  const unknown = names.find((name) => !contestants.some((contestant) => matches(contestant, name)));
  if (unknown !== undefined) {
    throw new Error(`Unknown library "${unknown}". Known: ${contestants.map(({ id }) => id).join(', ')}.`);
  }
  return contestants.filter((contestant) => names.some((name) => matches(contestant, name)));
}

/** The counterpart of each chosen Mortise contestant in the build in `folder`. `pairsWith` holds the chosen one's id. */
export function baselinesOf(chosen, folder) {
  const baselines = mortise(folder)
    .filter(({ id }) => chosen.some((contestant) => contestant.id === id))
    .map((each) => ({ ...each, id: `baseline/${each.id}`, role: 'baseline', pairsWith: each.id }));
  if (!baselines.length)
    throw new Error('The baseline has none of the chosen libraries. Add "mortise" to --libraries.');
  return baselines;
}

// Runs `wire` within the test's process, which spares each case from loading the compiler again.
import { resolve } from 'node:path';
import { emit } from '../../src/wire/emit';
import { planWiring } from '../../src/wire/plan';
import { formatChoices, formatErrors } from '../../src/wire/report';
import { project, tsconfig } from './project';

const cache = new Map();

export function planIn(folder, options = {}) {
  process.chdir(folder.root);
  const all = { globs: ['src/**'], out: 'src/wiring.ts', ...options };
  const plan = planWiring(all, cache);
  const plain = (entry) => (entry instanceof Map ? Object.fromEntries(entry) : entry);
  return {
    keys: plan.registrations.map(({ provider }) => provider.key),
    lists: Object.fromEntries(plan.registrations.map(({ provider, inject }) => [provider.key, inject?.map(plain)])),
    scoped: plan.registrations.filter(({ scoped }) => scoped).map(({ provider }) => provider.key),
    errors: plan.errors.length > 0 ? formatErrors(plan.errors, all) : '',
    report: formatChoices(plan, all).join('\n'),
    code: emit(plan, resolve(all.out)),
    folder,
  };
}

/** `services` is the text of src/services.ts, and `base` the calls that follow `new Container()`. */
export function wire(services, base?, { files = {}, ...options } = {}) {
  const baseFile = `import { ambient, Container, lazy, tagged } from 'mortise-di';
import * as s from './services.js';
export const base = new Container()${base};`;
  const folder = project({
    'tsconfig.json': tsconfig({ experimentalDecorators: true }),
    'src/services.ts': services,
    'src/base.ts': base === undefined ? undefined : baseFile,
    ...files,
  });
  return planIn(folder, { base: base === undefined ? undefined : 'src/base.ts', ...options });
}

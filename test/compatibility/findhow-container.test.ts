// What users of @findhow/container rely on.
import { Container, lazy, optional, tagged } from 'mortise-di';
import { expect, it } from 'vitest';

interface Oven {
  bake(dough: string): string;
}

const ovenOf = (kind: string): Oven => ({ bake: (dough) => `${kind}-baked ${dough}` });

class Baker {
  readonly oven: Oven;

  constructor({ oven }: { oven: Oven }) {
    this.oven = oven;
  }
}

const bakery = () =>
  new Container().registerSingleton('oven', () => ovenOf('gas')).registerValue('woodOven', ovenOf('wood'));

it('gives one consumer a different dependency, when registered or afterwards', () => {
  const app = bakery()
    .registerSingleton('baker', Baker)
    .registerSingleton('pizzaiolo', Baker, { inject: { oven: 'woodOven' } })
    .registerSingleton('apprentice', Baker)
    .rewire('apprentice', { oven: 'woodOven' });

  const loaves = app.resolve(['baker', 'pizzaiolo', 'apprentice']).map(({ oven }) => oven.bake('rye'));
  expect(loaves).toEqual(['gas-baked rye', 'wood-baked rye', 'wood-baked rye']);
});

it('checks values and services with a Standard Schema, which is what zod makes', () => {
  const degrees = {
    '~standard': {
      version: 1,
      vendor: 'bakery',
      validate: (input: unknown) =>
        Number(input) > 0 ? { value: Number(input) } : { issues: [{ message: 'Too cold' }] },
    },
  } as const;
  const app = new Container()
    .registerValue('heat', '220', { schema: degrees })
    .registerSingleton('thermometer', () => 'off', { schema: degrees });

  expect(app.resolve('heat')).toBe(220);
  expect(() => app.resolve('thermometer')).toThrow(expect.objectContaining({ code: 'INVALID_VALUE' }));
});

it('runs middleware round each build', () => {
  const builds: string[] = [];
  const app = bakery()
    .registerTransient('baker', Baker)
    .intercept((build, next) => {
      builds.push(`${build.lifetime} ${build.path.join('/')}`);
      return next();
    });

  expect(app.resolve('baker')).toBeInstanceOf(Baker);
  expect(builds.sort()).toEqual(['singleton baker/oven', 'transient baker']);
});

it('reports a cycle', () => {
  const app = new Container<{ starter: string; dough: string }>();
  app.registerSingleton('starter', ({ dough }) => dough);
  app.registerSingleton('dough', ({ starter }) => starter);

  expect(() => app.resolve('dough')).toThrow(
    expect.objectContaining({ code: 'CIRCULAR_DEPENDENCY', path: ['dough', 'starter', 'dough'] }),
  );
});

it('groups by tag, also afterwards through an alias', () => {
  const app = bakery()
    .registerSingleton('stoneOven', () => ovenOf('stone'), { tags: ['ovens'] })
    .registerAlias('mainOven', 'oven', { tags: ['ovens'] });

  expect(app.resolve('mainOven')).toBe(app.resolve('oven'));
  expect(app.resolve(tagged<Oven>('ovens')).map((oven) => oven.bake('rye'))).toEqual([
    'stone-baked rye',
    'gas-baked rye',
  ]);
});

it('extends a binding', () => {
  const app = bakery().decorate('oven', (oven) => ({ bake: (dough: string) => `${oven.bake(dough)}, sliced` }));

  expect(app.resolve('oven').bake('rye')).toBe('gas-baked rye, sliced');
});

it('has lazy and optional dependencies', () => {
  let lit = false;
  class Cafe {
    constructor(
      readonly getOven: () => Oven,
      readonly music?: string,
    ) {}
  }
  const cafe = new Container()
    .registerSingleton('oven', () => ((lit = true), ovenOf('gas')))
    .registerSingleton('cafe', Cafe, [lazy('oven'), optional('music')])
    .resolve('cafe');

  expect([lit, cafe.music]).toEqual([false, undefined]);
  expect([cafe.getOven().bake('bun'), lit]).toEqual(['gas-baked bun', true]);
});

it('injects properties and methods', () => {
  class Stall {
    oven?: Oven;

    compare(other: Oven): (string | undefined)[] {
      return [this.oven?.bake('bun'), other.bake('bun')];
    }
  }
  const app = bakery().registerSingleton('stall', Stall, {
    init: (stall, { oven }) => {
      stall.oven = oven;
    },
  });
  const stall = app.resolve('stall');

  expect(app.invoke(stall.compare.bind(stall), ['woodOven'])).toEqual(['gas-baked bun', 'wood-baked bun']);
});

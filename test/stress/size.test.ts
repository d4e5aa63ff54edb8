import { Container, lazy, tagged, toMermaid } from 'mortise-di';
import { describe, expect, it } from 'vitest';

// Nothing here is timed. A walk that followed every path of the lattice would take 2^40 steps and never end.

const range = (length) => Array.from({ length }, (_, i) => i);
const codes = (problems) => [...new Set(problems.map(({ code }) => code))];
const SHORT = 1_000;

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  expect.unreachable('it should have thrown');
}

describe('100,000 registrations', () => {
  const COUNT = 100_000;
  const wide = (dispose) => {
    const app = new Container().registerValue('config', 1);
    const provider = (config, id) => ({ id: id * config });
    for (const i of range(COUNT / 2)) {
      app.registerValue(`id${i}`, i);
      app.registerSingleton(`service${i}`, provider, { inject: ['config', `id${i}`], tags: ['all'], dispose });
    }
    return app;
  };

  it('are listed, validated, started, resolved and released', async () => {
    let released = 0;
    const app = wide(() => void released++);
    expect(app.size).toBe(COUNT + 1);
    expect(app.keys().length).toBe(COUNT + 1);
    expect(app.validate()).toEqual([]);
    await app.start();
    const all = app.resolve(tagged('all'));
    expect(all.length).toBe(COUNT / 2);
    expect(all.every(({ id }, i) => id === i)).toBe(true);
    expect(app.createScope().resolve('service49999')).toBe(all.at(-1));
    await app.dispose();
    expect(released).toBe(COUNT / 2);
  });

  it('are forked, imported, changed and drawn', () => {
    const app = wide(false);
    expect(app.fork().override('config', 2).resolve('service7').id).toBe(14);
    expect(new Container().import(app).resolve('service7').id).toBe(7);
    expect(app.graph().edges.length).toBe(COUNT);

    const error = thrownBy(() => app.resolve('servise77'));
    expect(error.code).toBe('MISSING_KEY');
    expect(error.message.length).toBeLessThan(SHORT);
  });
});

describe('a chain 10,000 deep', () => {
  const DEPTH = 10_000;
  const top = `link${DEPTH}`;
  const link = (below) => ({ depth: below.depth + 1 });

  /** `link0` is left to the test. The top comes first, so that a walk in registration order goes all the way down. */
  const chain = (lifetime, options = {}) =>
    new Container().register(
      range(DEPTH)
        .reverse()
        .map((i) => ({ key: `link${i + 1}`, provider: link, lifetime, inject: [`link${i}`], ...options })),
    );

  it.each(['singleton', 'scoped', 'transient'])('of %s services is valid', (lifetime) => {
    expect(chain(lifetime).registerValue('link0', { depth: 0 }).validate()).toEqual([]);
  });

  it('starts, goes stale and is released, dependents first', async () => {
    const released = [];
    const app = chain('singleton', { dispose: ({ depth }) => void released.push(depth) });
    await app.registerSingleton('link0', async () => ({ depth: 0 })).start();
    expect(app.resolve(top).depth).toBe(DEPTH);
    expect(toMermaid(app.graph())).toContain(top);

    await app.override('link0', { depth: 1 }).release('link1');
    expect(released).toEqual(range(DEPTH).map((i) => DEPTH - i));
    expect((await app.start()).resolve(top).depth).toBe(DEPTH + 1);
    await app.dispose();
    expect(released.length).toBe(2 * DEPTH);
  });

  it.each(['singleton', 'transient'])('of %s services is too deep to build by nesting', async (lifetime) => {
    const app = chain(lifetime).registerValue('link0', { depth: 0 });
    for (const error of [thrownBy(() => app.resolve(top)), await app.resolveAsync(top).catch((reason) => reason)]) {
      expect(error.code).toBe('TOO_DEEP');
      expect(error.message.length).toBeLessThan(SHORT);
    }
    expect(app.resolve('link200').depth).toBe(200);
  });

  it('of aliases is valid, and never overflows the stack', () => {
    const app = new Container().registerValue('link0', 'end');
    for (const i of range(DEPTH).reverse()) app.registerAlias(`link${i + 1}`, `link${i}`);
    expect(app.validate()).toEqual([]);
    let outcome;
    try {
      outcome = app.resolve(top);
    } catch (error) {
      outcome = error.code ?? error;
    }
    expect(['end', 'TOO_DEEP']).toContain(outcome);
  });

  const BROKEN = {
    MISSING_KEY: () => chain('singleton'),
    CIRCULAR_DEPENDENCY: () => chain('singleton').registerSingleton('link0', link, [top]),
    CAPTIVE_DEPENDENCY: () =>
      chain('transient')
        .registerScoped('link0', () => ({}))
        .registerSingleton('holder', link, [top]),
  };

  it.each(Object.keys(BROKEN))('gives one short %s', async (code) => {
    const app = BROKEN[code]();
    const problems = app.validate();
    expect(problems.map((problem) => problem.code)).toEqual([code]);
    expect(problems[0].message.length).toBeLessThan(SHORT);
    if (code !== 'MISSING_KEY') expect(problems[0].path.length).toBeGreaterThan(DEPTH);

    const error = await app.start().catch((reason) => reason);
    expect(error.code).toBe('INVALID_GRAPH');
    expect(error.message.length).toBeLessThan(2 * SHORT);
  });
});

describe('a lattice of diamonds, 40 layers deep', () => {
  const LAYERS = 40;
  const top = `left${LAYERS}`;

  /** Both services of a layer need both of the layer below. `left0` and `right0` are left to the test. */
  function lattice(lifetime, edge = (key) => key) {
    const app = new Container();
    const counts = { built: 0, released: 0 };
    const provider = (...below) => ({ below, serial: counts.built++ });
    const dispose = () => void counts.released++;
    for (const i of range(LAYERS).reverse()) {
      const inject = [edge(`left${i}`), edge(`right${i}`)];
      app.register(['left', 'right'].map((side) => ({ key: side + (i + 1), provider, lifetime, inject, dispose })));
    }
    return { app: app.registerValue('right0', 0), counts };
  }

  it.each(['singleton', 'scoped', 'transient'])('of %s services is valid', (lifetime) => {
    expect(lattice(lifetime).app.registerValue('left0', 0).validate()).toEqual([]);
    expect(lattice(lifetime, lazy).app.registerValue('left0', 0).validate()).toEqual([]);
  });

  it('has its faults found, and not once for each path', () => {
    const missing = lattice('transient').app.validate();
    const cycles = lattice('transient').app.registerAlias('left0', top).validate();
    const captives = lattice('transient')
      .app.declareScoped('left0')
      .registerSingleton('holder', (held) => held, [top])
      .validate();
    expect([missing, cycles, captives].map(codes)).toEqual([
      ['MISSING_KEY'],
      ['CIRCULAR_DEPENDENCY'],
      ['CAPTIVE_DEPENDENCY'],
    ]);
    expect(Math.max(missing.length, cycles.length, captives.length)).toBeLessThanOrEqual(4 * LAYERS);
  });

  it.each(['singleton', 'scoped'])('of %s services is built, dropped and released once a service', async (lifetime) => {
    const { app, counts } = lattice(lifetime);
    const scope = app.registerSingleton('left0', async () => 0).createScope();
    await scope.resolveAsync(top);
    expect(counts.built).toBe(2 * LAYERS - 1);
    app.override('left0', 1);
    scope.resolve(top);
    await app.dispose();
    expect(counts).toEqual({ built: 2 * (2 * LAYERS - 1), released: 2 * (2 * LAYERS - 1) });
  });
});

describe('a message stays short', () => {
  const long = 'k'.repeat(1_000_000);
  const app = () => new Container();

  it.each([
    ['MISSING_KEY', () => app().registerValue(`${long}a`, 1).resolve(`${long}b`)],
    ['MISSING_KEY', () => app().resolve(Symbol(long))],
    ['MISSING_KEY', () => app().resolve({ [long]: class {} }[long])],
    ['DUPLICATE_KEY', () => app().registerValue(long, 1).registerValue(long, 2)],
    ['CIRCULAR_DEPENDENCY', () => app().registerSingleton(long, Array.of, [long]).resolve(long)],
    ['SCOPE_REQUIRED', () => app().declareScoped(long).resolve(long)],
    ['MISSING_SCOPE_VALUE', () => app().declareScoped(long).createScope().resolve(long)],
    ['CAPTIVE_DEPENDENCY', () => app().declareScoped(long).registerSingleton('a', Array.of, [long]).resolve('a')],
    [
      'NOT_READY',
      () =>
        app()
          .registerSingleton(long, async () => 1)
          .resolve(long),
    ],
    ['INVALID_ARGUMENT', () => app().registerValue('a', 1, { [long]: true })],
    ['INVALID_ARGUMENT', () => app().createScope({ [long]: 1 })],
    ['INVALID_ARGUMENT', () => app().registerSingleton('a', long)],
  ])('for %s with a name of a million characters (%#)', (code, work) => {
    const error = thrownBy(work);
    expect(error.code).toBe(code);
    expect(error.message.length).toBeLessThan(SHORT);
  });

  it('when start() or dispose() has thousands of failures to report', async () => {
    const miswired = app();
    const failing = app();
    const failure = new Error(long);
    const dispose = () => Promise.reject(failure);
    for (const i of range(2_000)) {
      miswired.registerSingleton(`service${i}`, Array.of, [`missing${i}`]);
      failing.registerSingleton(`service${i}`, () => ({}), { dispose });
    }
    await failing.start();

    for (const error of await Promise.all([miswired.start(), failing.dispose()].map((call) => call.catch((e) => e)))) {
      expect(error.errors.length).toBe(2_000);
      expect(error.message.length).toBeLessThan(5 * SHORT);
    }
  });

  it('when a provider fails start() with a long message of its own', async () => {
    const broken = app().registerSingleton(long, () => Promise.reject(new Error(long)));
    const error = await broken.start().catch((reason) => reason);
    expect(error.code).toBe('START_FAILED');
    expect(error.message.length).toBeLessThan(SHORT);
  });
});

it('reports every failure of a scope that holds 200,000 failing disposers', async () => {
  const failure = new Error('stuck');
  const dispose = () => {
    throw failure;
  };
  const app = new Container().registerTransient('handle', () => ({}), { dispose });
  const scope = app.createScope();
  for (let i = 0; i < 200_000; i++) scope.resolve('handle');
  const error = await app.dispose().catch((thrown) => thrown);
  expect(error.code).toBe('DISPOSE_FAILED');
  expect(error.errors).toHaveLength(200_000);
});

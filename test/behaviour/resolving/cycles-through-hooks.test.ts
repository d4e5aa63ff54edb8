import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectRejection, expectThrow, LIFETIMES, schemaOf } from '../support.js';

// Each registers `config`, so that one step of its build calls `reenter`.
const STEPS = {
  'a schema': (app, register, reenter) =>
    app[register]('config', () => ({}), { schema: schemaOf((value) => (reenter(), { value })) }),
  'an init hook': (app, register, reenter) => app[register]('config', () => ({}), { init: () => void reenter() }),
  'a decorator': (app, register, reenter) =>
    app[register]('config', () => ({})).decorate('config', (config) => (reenter(), config)),
  'an interceptor, before next()': (app, register, reenter) =>
    app[register]('config', () => ({})).intercept(({ key }, next) => (key === 'config' && reenter(), next())),
  'an interceptor, after next()': (app, register, reenter) =>
    app[register]('config', () => ({})).intercept(({ key }, next) => [next(), key === 'config' && reenter()][0]),
};

describe.each(Object.entries(STEPS))('a cycle through %s', (_, addConfig) => {
  describe.each(LIFETIMES)('of %s', (register) => {
    function cyclic(key) {
      const state = { closed: true };
      const app = new Container()[register]('rules', ({ config }) => ({ config }));
      const scope = addConfig(app, register, () => state.closed && scope.resolve(key)).createScope();
      return { scope, state };
    }

    it('is CIRCULAR_DEPENDENCY, with the whole path', async () => {
      const { scope } = cyclic('rules');
      const path = ['config', 'rules', 'config'];

      coldAndWarm(() => expectThrow(() => scope.resolve('config'), 'CIRCULAR_DEPENDENCY', path));
      await expectRejection(scope.resolveAsync('config'), 'CIRCULAR_DEPENDENCY', path);
    });

    it('is CIRCULAR_DEPENDENCY when the step asks for its own service', () => {
      const { scope } = cyclic('config');
      coldAndWarm(() =>
        expectThrow(() => scope.resolve('rules'), 'CIRCULAR_DEPENDENCY', ['rules', 'config', 'config']),
      );
    });

    it('leaves the service buildable once the cycle is gone', () => {
      const { scope, state } = cyclic('rules');
      expectThrow(() => scope.resolve('config'), 'CIRCULAR_DEPENDENCY');

      state.closed = false;

      coldAndWarm(() => expect(scope.resolve('rules')).toEqual({ config: {} }));
    });
  });

  it('is not reported where the step resolves an unrelated key', () => {
    const seen = [];
    const app = new Container().registerSingleton('limit', () => 1);

    addConfig(app, 'registerSingleton', () => seen.push(app.resolve('limit'))).resolve('config');

    expect(seen).toEqual([1]);
  });
});

it('gives the cycle that a schema has closed to a caller who joins the build that it began', async () => {
  // The schema can't wait for `rules`, and goes on without them.
  const validate = (value) => (expectThrow(() => app.resolve('rules'), 'NOT_READY'), { value });
  const app = new Container()
    .registerTransient('config', () => ({}), { schema: schemaOf(validate) })
    .registerSingleton('rules', ({ container }) => container.resolveAsync('config'));

  const [config, rules] = [app.resolveAsync('config'), app.resolveAsync('rules')];

  await expectRejection(rules, 'CIRCULAR_DEPENDENCY', ['config', 'rules', 'config']);
  expect(await config).toEqual({});
});

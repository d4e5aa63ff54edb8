// The first build of a root's singleton classes, whose constructors may call the container.
import { Container } from 'mortise-di';
import { expect, it } from 'vitest';
import { expectThrow } from '../support.js';

const classThat = (run = () => {}) =>
  class {
    constructor(...needs) {
      this.needs = needs;
      run();
    }
  };

it('keeps the path and the edge of what a constructor resolves by hand', () => {
  let key = 'ghost';
  const app = new Container()
    .registerValue('url', 'old')
    .registerSingleton(
      'db',
      classThat(() => app.resolve(key)),
      [],
    )
    .registerSingleton('repo', classThat(), ['db']);
  expectThrow(() => app.resolve('repo'), 'MISSING_KEY', ['repo', 'db', 'ghost']);
  key = 'url';
  const repo = app.resolve('repo');
  expect(app.override('url', 'new').resolve('repo')).not.toBe(repo);
});

it('gives a later dependency what an earlier constructor has overridden', () => {
  const app = new Container()
    .registerSingleton(
      'reloader',
      classThat(() => app.override('url', 'new')),
      [],
    )
    .registerValue('url', 'old')
    .registerSingleton('repo', classThat(), ['reloader', 'url']);
  expect(app.resolve('repo').needs[1]).toBe('new');
});

it('finds a cycle, and a captive dependency', () => {
  const app = new Container()
    .registerSingleton('hen', classThat(), ['egg'])
    .registerSingleton('egg', classThat(), ['hen'])
    .registerScoped('tx', classThat(), [])
    .registerSingleton('repo', classThat(), ['tx']);
  expectThrow(() => app.resolve('hen'), 'CIRCULAR_DEPENDENCY', ['hen', 'egg', 'hen']);
  expectThrow(() => app.resolve('repo'), 'CAPTIVE_DEPENDENCY', ['repo', 'tx']);
});

it("leaves a transient that a provider asks of the root to the provider's scope, beside an unrelated singleton", async () => {
  let open = 0;
  const app = new Container()
    .registerSingleton('unrelated', classThat(), [])
    .registerTransient('conn', () => open++, { dispose: () => open-- })
    .registerScoped('repo', () => ({ conn: app.resolve('conn') }));
  await app.start();
  for (let i = 0; i < 3; i++) await app.withScope((scope) => scope.resolve('repo'));
  expect(open).toBe(0);
});

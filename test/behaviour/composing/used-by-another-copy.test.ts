import * as first from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm } from '../support.js';

// An app that loads both the ESM and the CommonJS build has two copies of the engine.
vi.resetModules();

const second = await import('mortise-di');

const PROVIDERS = {
  'a destructuring function': () => [({ url, port }) => ({ url, port })],
  'a destructuring class': () => [
    class {
      constructor({ url, port }) {
        Object.assign(this, { url, port });
      }
    },
  ],
  'an opaque function': () => [(deps) => ({ url: deps.url, port: deps.port })],
  'an inject list': () => [(url, port) => ({ url, port }), ['url', 'port']],
  'an inject map': () => [({ url, port }) => ({ url, port }), { inject: { url: 'url', port: 'port' } }],
};

describe.each(Object.entries(PROVIDERS))(
  'a module with %s, which another copy of the package has used',
  (_, provider) => {
    const usedModule = (Container, register) => {
      const module = new Container().registerValue('url', 'db://').registerValue('port', 5432);
      module[register]('repo', ...provider());
      coldAndWarm(() => module.createScope().resolve('repo'));
      return module;
    };

    it.each(['registerSingleton', 'registerScoped', 'registerTransient'])('gives %s its own values', (register) => {
      for (const [writer, importer] of [
        [first, second],
        [second, first],
      ]) {
        const module = usedModule(writer.Container, register);
        // Another provider of the importer's copy is busy, with other values in the same positions.
        const app = new importer.Container()
          .registerValue('secret', 'hunter2')
          .registerTransient('vault', ({ secret }) => ({ secret }))
          .import(module);

        coldAndWarm(() => {
          expect(app.resolve('vault')).toEqual({ secret: 'hunter2' });
          expect({ ...app.createScope().resolve('repo') }).toEqual({ url: 'db://', port: 5432 });
        });
        app.override('port', 1);
        coldAndWarm(() => {
          expect({ ...app.createScope().resolve('repo') }).toEqual({ url: 'db://', port: 1 });
          expect({ ...module.createScope().resolve('repo') }).toEqual({ url: 'db://', port: 5432 });
        });
      }
    });

    it("keeps the values apart when one copy's provider resolves from the other copy", () => {
      const module = usedModule(second.Container, 'registerTransient');
      const app = new first.Container()
        .import(module)
        .override('port', 1)
        .registerTransient('both', ({ repo }) => [repo.port, module.resolve('repo').port]);

      coldAndWarm(() => expect(app.resolve('both')).toEqual([1, 5432]));
    });
  },
);

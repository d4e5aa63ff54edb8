// A worker whose requests overlap while an async singleton is first built. The build ends only once all have asked.
import { Container } from 'mortise-di';

const REQUESTS = 3;
const pause = () => new Promise((resolve) => setTimeout(resolve, 1));

function coldApp({ fails = false } = {}) {
  const counts = { asked: 0, builds: 0 };
  const app = new Container()
    .registerSingleton('db', async () => {
      const build = ++counts.builds;
      while (counts.asked < REQUESTS) await pause();
      if (fails) throw new Error(`build ${build} failed`);
      return `db ${build}`;
    })
    .registerSingleton('repo', ({ db }) => db)
    .registerScoped('handler', ({ repo }) => repo);
  return { app, counts };
}

let cached;
let sharedScope;
const routes = {
  'cached-promise': [coldApp(), (app) => (cached ??= app.resolveAsync('db').then((db) => db))],
  singleton: [coldApp(), (app) => app.resolveAsync('db')],
  dependent: [coldApp(), (app) => app.resolveAsync('repo')],
  array: [coldApp(), async (app) => (await app.resolveAsync(['db', 'repo']))[1]],
  scoped: [coldApp(), (app) => app.withScope((scope) => scope.resolveAsync('handler'))],
  'shared-scope': [coldApp(), (app) => (sharedScope ??= app.createScope()).resolveAsync('handler')],
  start: [coldApp(), async (app) => (await app.start()).resolve('repo')],
  failure: [coldApp({ fails: true }), (app) => app.resolveAsync('repo').catch((error) => error.message)],
};

export default {
  async fetch(request) {
    const [{ app, counts }, handle] = routes[new URL(request.url).pathname.slice(1)];
    counts.asked++;
    return new Response(await handle(app));
  },
};

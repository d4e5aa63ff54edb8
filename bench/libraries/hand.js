// No container: the `new` expressions that a person would write. It is the floor, not a rival.
import { handlersOf, reachedFrom } from '../src/graphs.js';
import { construct, positionalFactory } from '../src/source.js';

const having = (graph, lifetime) => graph.filter((service) => service.lifetime === lifetime);
const keys = (services) => services.map(({ key }) => key).join(', ');

/** Reads the service `key`, with `prefix` before its name, or builds it on the spot if it is a transient. */
function expression(key, graph, prefix = '') {
  const service = graph.find((each) => each.key === key);
  if (service.lifetime !== 'transient') return prefix + key;
  return construct(service, (need) => expression(need, graph, prefix));
}

/** A function that builds the services of one lifetime in order, and returns them by key. */
function builder(parameters, graph, lifetime, more = '') {
  const services = having(graph, lifetime);
  const lines = services.map((service) => {
    const { key, needs, async } = service;
    if (async) return `const ${key} = await (${positionalFactory(service)})(${needs});`;
    return `const ${key} = ${construct(service, (need) => expression(need, graph))};`;
  });
  const async = services.some((service) => service.async) ? 'async ' : '';
  return `${async}(${parameters}) => { ${lines.join(' ')} return { ${more} ${keys(services)} }; }`;
}

function wiring(graph) {
  const root = builder('', graph, 'singleton', `singletons: [${keys(having(graph, 'singleton'))}],`);
  const routes = handlersOf(graph).map((handler) => {
    const reached = reachedFrom(handler, graph);
    return builder(`{ ${keys(having(reached, 'singleton'))} }, request`, reached, 'scoped');
  });
  return `{ root: ${root}, routes: [${routes}] }`;
}

/** A singleton is a place in an array: a function for each would time the indirect call, not the read. */
const provider = (service, graph) =>
  service.lifetime === 'singleton'
    ? having(graph, 'singleton').indexOf(service)
    : `(owner) => ${expression(service.key, graph, 'owner.')}`;

async function runScope(app, request, serve) {
  const scope = await app.scope(app, request);
  try {
    return await serve(scope);
  } finally {
    scope.transaction.dispose();
  }
}

export default () => ({
  dialect: { wiring, provider },
  wire({ wiring, scopeValue }, context) {
    const app = wiring.root();
    return scopeValue ? Object.assign(app, { scope: wiring.routes[0], routes: wiring.routes, context }) : app;
  },
  handle: (service) => service.provider,
  resolve: (owner, read) => (typeof read === 'number' ? owner.singletons[read] : read(owner)),
  resolveAsync: async (owner, read) => read(owner),
  openScope: (app, request) => app.scope(app, request),
  openRoute: (app, request, { index }) => app.routes[index](app, request),
  closeScope: (scope) => scope.transaction.dispose(),
  withScope: (app, request, serve) =>
    app.context ? app.context.run(request, runScope, app, request, serve) : runScope(app, request, serve),
});

import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { InjectorContext } from '@deepkit/injector';
import { className } from '../src/source.js';

const require = createRequire(import.meta.url);

// Deepkit reads constructor types, which its own compiler embeds in the classes. That is a build step, so the
// compiler is loaded only here: a new process, which gets the compiled classes, must not have it in its heap.
function transpile(source) {
  const { DeepkitLoader } = require('@deepkit/type-compiler');
  const ts = require('typescript');
  const reflected = new DeepkitLoader().transform(source, fileURLToPath(new URL('services.ts', import.meta.url)));
  return ts.transpile(reflected, { target: ts.ScriptTarget.ES2022 });
}

function provider({ Class, lifetime }) {
  if (lifetime === 'scopeValue') return { provide: Class, scope: 'request', useValue: undefined };
  if (lifetime === 'scoped') return { provide: Class, scope: 'request' };
  return { provide: Class, transient: lifetime === 'transient' };
}

export default function deepkit() {
  return {
    dialect: { transpile, parameters: (needs) => needs.map((need) => `${need}: ${className(need)}`).join(', ') },
    wire({ all, scopeValue }) {
      const app = InjectorContext.forProviders(all.map(provider));
      if (scopeValue) app.setRequest = app.setter(undefined, scopeValue.Class);
      return app;
    },
    // A resolver and a setter fetched once skip the lookup that `get` and `set` make on every call.
    handle: ({ Class }, app) => app.resolve(undefined, Class),
    resolve: (context, resolver) => resolver(context.scope),
    openScope(app, request) {
      const context = app.createChildScope('request');
      app.setRequest(request, context.scope);
      return context;
    },
  };
}

import { fileURLToPath } from 'node:url';
import { InjectorContext } from '@deepkit/injector';
import { DeepkitLoader } from '@deepkit/type-compiler';
import { className } from '../src/source.js';
import ts from 'typescript';

// Deepkit reads constructor types, which its own compiler embeds in the classes.
function transpile(source) {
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

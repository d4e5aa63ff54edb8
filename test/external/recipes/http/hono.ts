import type { HttpBindings } from '@hono/node-server';
import { createMiddleware } from 'hono/factory';
import { openScope, type Scope } from './open-scope.js';

export type Env = { Bindings: HttpBindings; Variables: { scope: Scope } };

export const scopePerRequest = createMiddleware<Env>(async (c, next) => {
  const { scope, hold } = await openScope(c.env.outgoing);
  c.set('scope', scope);
  const handled = hold(next);
  // Hono gives a thrown error to onError and to `c.error`; `next` doesn't reject.
  void hold(() => handled.then(() => c.error && Promise.reject(c.error)));
  await handled;
});

import type Koa from 'koa';
import { openScope, type Scope } from './open-scope.js';

export const scopePerRequest: Koa.Middleware<{ scope: Scope }> = async (ctx, next) => {
  const { scope, hold } = await openScope(ctx.res);
  ctx.state.scope = scope;
  await hold(next);
};

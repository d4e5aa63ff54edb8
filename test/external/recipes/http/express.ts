import type { RequestHandler } from 'express';
import { openScope, type Hold, type Scope } from './open-scope.js';

declare module 'express-serve-static-core' {
  interface Locals {
    scope: Scope;
    hold: Hold;
  }
}

export const scopePerRequest: RequestHandler = async (_req, res, next) => {
  Object.assign(res.locals, await openScope(res));
  next();
};

export function scoped(handler: RequestHandler): RequestHandler {
  return (req, res, next) => res.locals.hold(() => handler(req, res, next));
}

// Everything that `Container` calls: one function for each of its methods.
export { ASYNC_DISPOSE } from '../disposal.js';
export { clear, decorate, intercept, override, release, remove, restore, rewire } from '../engine/changes.js';
export { graph, has, keys, size, validate } from '../engine/inspect.js';
export { importFrom, register, registerAll, registerValue } from '../engine/register.js';
export { exportDeps, invoke, resolve, resolveAsync } from '../engine/resolve.js';
export { fork, openRoot, openScope, run, scopeOf, withScope } from '../engine/scopes.js';
export { dispose } from '../engine/shutdown.js';
export { start } from '../engine/start.js';
export type { Graph } from '../graph/describe.js';
export type { Problem } from '../graph/validate.js';
export { CONTAINER_CLASS } from '../link/lookup.js';
export { expose, isolate, observe, strict } from './planned.js';

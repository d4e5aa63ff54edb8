// Everything that `Container` calls: one function for each of its methods.
export type { Graph } from '../graph/describe.js';
export type { Problem } from '../graph/validate.js';
export { scopeOf } from '../scope/scope.js';
export { clear, decorate, intercept, observe, override, release, remove, restore, rewire, strict } from './change.js';
export { importFrom } from './import.js';
export { graph, has, keys, size, validate } from './inspect.js';
export { isolateService as isolate } from './isolate.js';
export { register, registerAll, registerValue } from './register.js';
export { exportDeps, invoke, resolve, resolveAsync } from './resolve.js';
export { fork, openScope, run } from './scopes.js';
export { setUpClass } from './container-class.js';
export { dispose } from './dispose.js';
export { start } from './start.js';
export { withScope } from './with-scope.js';

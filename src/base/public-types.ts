// The plain types that both the engine and its users name.
export type { Outcome } from '../disposal.js';
export type { Context } from '../engine/scope.js';
export type { Signal } from '../engine/shutdown.js';
export type { Lifetime } from '../registry/recipe.js';
export type { Build, Interceptor } from '../registry/registry.js';

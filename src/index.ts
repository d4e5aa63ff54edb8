export { Container } from './container.js';
export { ContainerError } from './base/errors.js';
export { toMermaid } from './graph/mermaid.js';
export { ambient, lazy, literal, optional, tagged, token } from './helpers.js';
export { isolate } from './isolate/index.js';

// Types that users write.
export type { ErrorCode } from './base/errors.js';
export type { Build, Context, Interceptor, Lifetime, Outcome, Signal } from './base/public-types.js';
export type { Graph, GraphEdge, GraphNode } from './graph/describe.js';
export type { Problem } from './graph/validate.js';
export type { Definition } from './types/definitions.js';
export type { Dependency, Key, Token } from './types/dependencies.js';
export type { Module } from './types/modules.js';
export type { Resolver, ScopeOf, ServicesOf, Started } from './types/public.js';
export type { Factory } from './types/services.js';

// Types that the compiler names when it emits the declaration of a wiring.
export type { Ambient, Carries, Lazy, Literal, Optional, Tagged } from './types/dependencies.js';
export type { Entry, Need } from './types/graph.js';
export type { Extends } from './types/self.js';
export type { Inline } from './types/services.js';
export type { Given, Overridden } from './types/state.js';

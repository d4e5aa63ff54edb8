export { Container } from './container.js';
export { ContainerError } from './errors.js';
export { toMermaid } from './graph/mermaid.js';
export { ambient, lazy, literal, optional, tagged, token } from './helpers.js';

// Types that users write.
export type { Outcome } from './disposal.js';
export type { Context } from './engine/scope.js';
export type { Signal } from './engine/shutdown.js';
export type { ErrorCode } from './errors.js';
export type { Graph, GraphEdge, GraphNode } from './graph/describe.js';
export type { Problem } from './graph/validate.js';
export type { Lifetime } from './registry/recipe.js';
export type { Build, Interceptor } from './registry/registry.js';
export type { Definition } from './types/definitions.js';
export type { Dependency, Key, Token } from './types/dependencies.js';
export type { Resolver, ScopeOf, ServicesOf } from './types/public.js';
export type { Factory } from './types/services.js';

// Types that the compiler names when it emits the declaration of a wiring.
export type { Ambient, Carries, Lazy, Literal, Optional, Tagged } from './types/dependencies.js';
export type { Entry, Given, Need, Overridden } from './types/graph.js';
export type { Extends } from './types/self.js';
export type { Inline } from './types/services.js';

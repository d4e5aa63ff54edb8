export { Container } from './container.js';
export { ContainerError } from './errors.js';
export { toMermaid } from './graph/mermaid.js';
export { ambient, lazy, literal, optional, tagged, token } from './helpers.js';

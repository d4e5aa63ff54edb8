/** Each names a file in servers/, and its options. */
export const contestants = {
  'no container': ['none', {}],
  'mortise-di/http': ['mortise', { context: false }],
  'mortise-di/http, with a context': ['mortise', { context: true }],
  '@fastify/awilix, classic': ['awilix', { injectionMode: 'CLASSIC' }],
  '@fastify/awilix, proxy': ['awilix', { injectionMode: 'PROXY' }],
};

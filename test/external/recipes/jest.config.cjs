module.exports = {
  roots: ['<rootDir>/jest'],
  testMatch: ['**/*.test.cjs'],
  // mortise-di is linked from outside node_modules, where Jest would otherwise transform it.
  transformIgnorePatterns: ['/node_modules/', '/dist/'],
};

module.exports = {
  testMatch: ['<rootDir>/jest.test.cjs'],
  // mortise-di is linked from outside node_modules, where Jest would otherwise transform it.
  transformIgnorePatterns: ['/node_modules/', '/dist/'],
};

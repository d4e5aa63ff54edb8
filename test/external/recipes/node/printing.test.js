import assert from 'node:assert/strict';
import { it } from 'node:test';
import { wiring } from './wiring.js';

const failingAssertions = {
  equal: (value) => assert.equal(value, null),
  deepEqual: (value) => assert.deepEqual(value, { deps: 1 }),
  ifError: (value) => assert.ifError(value),
};

for (const [name, assertion] of Object.entries(failingAssertions)) {
  it(`a failing ${name} prints kept deps and builds nothing`, (t) => {
    const build = t.mock.fn();
    const signup = wiring.fork().registerSingleton('mailer', build, { replace: true }).resolve('signup');
    assert.throws(() => assertion(signup), { name: 'AssertionError', message: /deps/ });
    assert.equal(build.mock.callCount(), 0);
  });
}

import assert from 'node:assert/strict';
import { test } from 'node:test';
import inferdi from '../libraries/inferdi.js';
import { choose } from '../src/contestants.js';
import { Subject } from '../src/subject.js';

const honest = inferdi({ idiom: 'class', strict: false });
const check = (name, changes) => new Subject({ ...honest, ...changes }).check(name);
const wiredWith = (change) => ({
  wire: ({ services }) => honest.wire({ services: services.map((service) => ({ ...service, ...change(service) })) }),
});

test('the checks refuse a singleton that is built again', async () => {
  const cheat = wiredWith(() => ({ lifetime: 'transient' }));
  await assert.rejects(check('singleton', cheat), /settings must be shared/);
});

test('the checks refuse a cached transient deep in a chain', async () => {
  const cheat = wiredWith(({ key }) => key === 'link0' && { lifetime: 'singleton' });
  await assert.rejects(check('chain', cheat), /link0 must be new/);
});

test('the checks refuse arguments in the wrong order', async () => {
  const cheat = wiredWith(({ needs }) => ({ needs: needs.toReversed() }));
  await assert.rejects(check('wide', cheat), /part0 must be an instance of Part0/);
});

test('the checks refuse a scoped service that is built twice in a scope', async () => {
  const cheat = wiredWith(({ key }) => key === 'transaction' && { lifetime: 'transient' });
  await assert.rejects(check('request', cheat), /transaction must be shared/);
});

test('the checks refuse a scope that is not disposed', async () => {
  await assert.rejects(check('request', { closeScope() {} }), /disposals of the transaction/);
});

test("the checks refuse an app that shares one route's transient", async () => {
  const cheat = wiredWith(({ key }) => key === 'validator9' && { lifetime: 'scoped' });
  await assert.rejects(check('app', cheat), /validator9 must be new/);
});

test('the checks refuse a wrong result in a new process', () => {
  const [contestant] = choose(['inferdi/class']);
  // These constructors take their arguments in the wrong order.
  const dialect = { parameters: (needs) => needs.toReversed().join(', ') };
  return assert.rejects(new Subject({ ...honest, dialect }, contestant).check('process'), /must be shared/);
});

test('the checks refuse a cold container that is reused', async () => {
  let app;
  await assert.rejects(check('cold', { wire: (graph) => (app ??= honest.wire(graph)) }), /must build anew/);
});

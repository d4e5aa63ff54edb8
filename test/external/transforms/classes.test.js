import { beforeAll, describe, expect, it } from 'vitest';
import { run } from './run.js';
import { transforms } from './transforms.js';

describe.each(transforms)('$name', (transform) => {
  const { lowers, renames } = transform;
  let outcomes;
  beforeAll(() => void (outcomes = run('classes.js', transform)));

  it(renames ? 'gives classes lower-case names' : 'keeps class names', () => {
    expect(outcomes.onlyFieldsName.value).toMatch(renames ? /^[a-z]$/ : /^OnlyFields$/);
  });

  it.each([
    ['onlyFields', { db: 'db' }],
    ['onlyMethods', {}],
    ['child', { db: 'db' }],
    ['grandchild', { db: 'db' }],
    ['methodsChild', {}],
    ['positionalChild', { address: 'db:80' }],
    ['ownDeps', { db: 'db' }],
    ['defaultedDeps', { db: 'db' }],
    ['emitter', 0],
  ])('builds %s', (scenario, value) => {
    expect(outcomes[scenario]).toEqual({ value });
  });

  it(lowers ? "reads a base's missing dependency as undefined" : "reports a base's missing dependency", () => {
    expect(outcomes.childWithoutDb).toMatchObject(lowers ? { value: 'undefined' } : { code: 'MISSING_KEY', key: 'db' });
  });

  it(lowers && renames ? 'needs an arrow to build a class with no members' : 'builds a class with no members', () => {
    expect(outcomes.empty).toEqual({ value: lowers && renames ? 'not an instance: undefined' : {} });
    expect(outcomes.emptyWithArrow).toEqual({ value: true });
  });
});

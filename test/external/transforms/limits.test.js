import { beforeAll, describe, expect, it } from 'vitest';
import { run } from './run.js';
import { transforms } from './transforms.js';

const failure = (code, key, message) => ({ code, key, message: expect.stringMatching(message) });

describe.each(transforms)('$name', (transform) => {
  const { lowers, renames } = transform;

  describe(lowers ? 'lowers destructuring' : 'keeps destructuring', () => {
    const connected = { value: 'connected to shop' };
    let outcomes;
    beforeAll(() => void (outcomes = run('destructuring.js', transform)));

    it('resolveAsync of a consumer of an async service', () => {
      expect(outcomes.asyncDependency).toEqual(
        lowers ? failure('NOT_READY', 'db', /compiler.*inject list/) : connected,
      );
      expect(outcomes.asyncDependencyWithList).toEqual(connected);
      expect(outcomes.asyncDependencyAfterStart).toEqual(connected);
    });

    it('start, with the async service registered after its consumer', () => {
      expect(outcomes.asyncDependencyRegisteredLast).toEqual(
        lowers ? failure('START_FAILED', 'orders', /compiler.*inject list/) : connected,
      );
      expect(outcomes.asyncDependencyRegisteredLastWithList).toEqual(connected);
    });

    it('a name with a default', () => {
      expect(outcomes.nameWithDefault).toEqual(
        lowers ? failure('MISSING_KEY', 'retries', /compiler.*optional/) : { value: 3 },
      );
      expect(outcomes.nameWithDefaultAndOptional).toEqual({ value: 3 });
    });

    it('validate, with a key missing', () => {
      expect(outcomes.missingKey).toEqual({ value: lowers ? [] : ['MISSING_KEY'] });
      expect(outcomes.missingKeyWithList).toEqual({ value: ['MISSING_KEY'] });
    });
  });

  describe(renames ? 'renames classes' : 'keeps class names', () => {
    const found = { value: 'found' };
    let outcomes;
    beforeAll(() => void (outcomes = run('names.js', transform)));

    it('a name derived from a class', () => {
      expect(outcomes.derivedName).toEqual(
        renames ? failure('MISSING_KEY', 'userRepo', /minifier.*keep class names.*string key/) : found,
      );
      expect(outcomes.explicitKey).toEqual(found);
      expect(outcomes.classKey).toEqual(found);
    });

    it("a factory's name derived from a class", () => {
      if (renames) expect(outcomes.derivedFactoryName.message).toMatch(/minifier.*key/);
      else expect(outcomes.derivedFactoryName).toEqual({ value: 'sales' });
      expect(outcomes.explicitFactoryKey).toEqual({ value: 'sales' });
    });
  });
});

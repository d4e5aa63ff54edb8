import { describe, expect, it } from 'vitest';
import { didYouMean } from '../../src/base/nearest.js';

describe('the nearest name', () => {
  it.each([
    ['mailer', 'maixyz'],
    ['mailer', 'mai'],
    ['db', 'bd'],
    ['abcdef', 'badcfe'],
    ['k'.repeat(60), 'k'.repeat(200)],
  ])('of %s may be %s', (key, known) => {
    expect(didYouMean(key, [known])).toMatch(/^Did you mean/);
  });

  it.each([
    ['mailer', 'mawxyz'],
    ['db', 'xy'],
    ['abc', 'bax'],
  ])('of %s is not %s', (key, known) => {
    expect(didYouMean(key, [known])).toBe('');
  });
});

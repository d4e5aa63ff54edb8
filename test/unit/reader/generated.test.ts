import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readSource } from '../../../src/providers/read-source.js';
import { expressions } from './grammar.js';
import { judge, parse, samplesOf } from './oracle.js';
import { long, seed } from './seed.js';

const numRuns = long ? 100_000 : 1000;
const timeout = long ? 0 : undefined;

it.each(Object.entries(expressions))('agrees with acorn on generated %s', { timeout }, (_, expression) => {
  const verdicts = { read: 0, unread: 0 };
  const agrees = fc.property(expression, (text) => {
    const program = `(${text})`;
    let tree;
    try {
      tree = parse(program);
    } catch {
      fc.pre(false);
    }
    for (const sample of samplesOf(program, tree)) {
      const verdict = judge(sample);
      if (!(verdict in verdicts)) throw new Error(`${verdict}: ${sample.source}`);
      verdicts[verdict]++;
    }
  });
  fc.assert(agrees, { seed, numRuns });
  // Giving up is never wrong, so a reader that always did would pass the comparison.
  expect(verdicts.read).toBeGreaterThan(verdicts.unread * 4);
});

it('never throws on source that is cut short or spliced', { timeout }, () => {
  const source = fc.oneof(...Object.values(expressions));
  const survives = fc.property(source, fc.nat(), fc.string({ unit: 'binary' }), (text, at, noise) => {
    const cut = at % text.length;
    for (const broken of [text.slice(0, cut), text.slice(cut), text.slice(0, cut) + noise + text.slice(cut)]) {
      expect(readSource(broken).form).toMatch(/^(class|function|callable)$/);
    }
  });
  fc.assert(survives, { seed, numRuns });
});

import { expect, it, vi } from 'vitest';
import type { LineData } from './report.js';
import { wiring } from './wiring.js';

const chisel = { label: 'Chisel', cents: 1800 };
const oak = { label: 'Oak', cents: 9050 };
const sections = [
  { title: 'Tools', lines: [chisel] },
  { title: 'Timber', lines: [oak] },
];

it('builds the whole tree from its top factory', () => {
  const report = wiring.fork().resolve('reportFactory').create(sections);

  expect(report.render()).toBe('# Tools\nChisel: $18.00\n\n# Timber\nOak: $90.50');
});

it('tests the upper levels with the lowest factory mocked', () => {
  const create = vi.fn((line: LineData) => ({ render: () => `<${line.label}>` }));
  const report = wiring.fork().override('lineFactory', { create }).resolve('reportFactory').create(sections);

  expect(report.render()).toBe('# Tools\n<Chisel>\n\n# Timber\n<Oak>');
  expect(create.mock.calls).toEqual([[chisel], [oak]]);
});

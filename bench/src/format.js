export const NONE = '–';

export const whole = (value) => Math.round(value).toLocaleString('en-US');

/** A figure with its unit: bytes for `heap`, and otherwise a time, which is given in nanoseconds. */
export function amount(name, value) {
  if (value === undefined) return NONE;
  if (name === 'heap') return `${whole(value)} B`;
  const [scale, unit] = value < 1e4 ? [1, 'ns'] : value < 1e6 ? [1e3, 'µs'] : [1e6, 'ms'];
  const scaled = value / scale;
  return `${scaled < 100 ? scaled.toFixed(scaled < 1.995 ? 2 : 1) : whole(scaled)} ${unit}`;
}

export const FOOTNOTES = '¹ Generates code. ² Disposes nothing.';

export const footnotesOf = ({ generatesCode, disposes }) =>
  `${generatesCode ? ' ¹' : ''}${disposes === false ? ' ²' : ''}`;

/** A Markdown table, or nothing if it has no rows. */
export function table(header, rows) {
  if (!rows.length) return undefined;
  const widths = header.map((_, column) => Math.max(3, ...[header, ...rows].map((row) => row[column].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

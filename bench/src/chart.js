// Draws a run as an SVG: a panel of bars for each scenario.
import { amount, FOOTNOTES, footnotesOf } from './format.js';
import { scenarios } from './scenarios.js';

const PANELS = ['request', 'app', 'heap', 'chain', 'cold', 'process'];
const LABELS = { mortise: 'Mortise', compile: 'Mortise, compile', reference: 'by hand' };

const MARGIN = 20;
const ROW = 19;
const TITLE = 26;
const LABEL_WIDTH = 142;
const BAR_WIDTH = 200;
const PANEL_WIDTH = 430;

/** A bar more than this many times the panel's median is cut short, or the others would be too small to compare. */
const LONGEST = 5;

// The chart paints its own background, because a page's theme may not be the one that the media query sees.
const STYLE = `
  text { font: 12px system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
  .background { fill: #ffffff }
  .title { font-size: 14px; font-weight: 600 }
  text.ours { font-weight: 600 }
  .note { fill: #59636e }
  .bar { fill: #8c959f }
  .bar.ours { fill: #0969da }
  @media (prefers-color-scheme: dark) {
    text { fill: #f0f6fc }
    .background { fill: #0d1117 }
    .note { fill: #9198a1 }
    .bar { fill: #6e7681 }
    .bar.ours { fill: #4493f8 }
  }
`;

const escape = (words) => words.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

const text = (x, y, words, attributes = '') => `<text x="${x}" y="${y}"${attributes}>${escape(words)}</text>`;

/** One bar for each library, shortest first: a peer's fastest idiom, and Mortise's slowest style. */
function barsOf(results, name) {
  const bars = new Map();
  for (const result of results.filter(({ role, figures }) => role !== 'baseline' && name in figures)) {
    const label = (LABELS[result.role] ?? result.library) + footnotesOf(result);
    const ours = result.module === 'mortise';
    const figure = result.figures[name];
    bars.set(label, { label, ours, value: (ours ? Math.max : Math.min)(figure, bars.get(label)?.value ?? figure) });
  }
  return [...bars.values()].sort((a, b) => a.value - b.value);
}

function panel({ name, bars }, left, top) {
  const values = bars.map(({ value }) => value);
  const scale = values.findLast((value) => value <= LONGEST * values[values.length >> 1]);
  const rows = bars.flatMap(({ label, ours, value }, row) => {
    const x = left + LABEL_WIDTH;
    const y = top + TITLE + row * ROW;
    const isCut = value > scale;
    const width = isCut ? BAR_WIDTH + 12 : Math.max(1, Math.round((BAR_WIDTH * value) / scale));
    const emphasis = ours ? ' class="ours"' : '';
    return [
      text(x - 8, y + 11, label, `${emphasis} text-anchor="end"`),
      `<rect class="bar${ours ? ' ours' : ''}" x="${x}" y="${y}" width="${width}" height="14"/>`,
      ...(isCut ? [`<path class="background" d="M${x + width - 16} ${y - 1}h4l-6 16h-4z"/>`] : []),
      text(x + width + 6, y + 11, amount(name, value), emphasis),
    ];
  });
  return [text(left, top + 14, scenarios[name].title.replaceAll('`', ''), ' class="title"'), ...rows];
}

export function chart({ machine, results }) {
  const panels = PANELS.map((name) => ({ name, bars: barsOf(results, name) })).filter(({ bars }) => bars.length);
  if (!panels.length) throw new Error(`The chart needs at least one of these scenarios: ${PANELS.join(', ')}.`);
  const panelHeight = TITLE + ROW * Math.max(...panels.map(({ bars }) => bars.length)) + MARGIN;
  const bottom = MARGIN + panelHeight * Math.ceil(panels.length / 2);
  const notes = [
    'Shorter is better; a broken bar is off the scale. Each peer is in its fastest idiom, and Mortise in its slower style.',
    FOOTNOTES,
    `${machine}.`,
  ];
  const width = 2 * (MARGIN + PANEL_WIDTH);
  const height = bottom + notes.length * ROW + MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    '<title>Time and memory of Mortise, other containers and hand wiring</title>',
    `<style>${STYLE}</style>`,
    `<rect class="background" width="${width}" height="${height}" rx="6"/>`,
    ...panels.flatMap((each, at) => panel(each, MARGIN + (at % 2) * PANEL_WIDTH, MARGIN + (at >> 1) * panelHeight)),
    ...notes.map((note, line) => text(MARGIN, bottom + 12 + line * ROW, note, ' class="note"')),
    '</svg>\n',
  ].join('\n');
}

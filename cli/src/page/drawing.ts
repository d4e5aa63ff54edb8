// Draws a layout as SVG.
import { reach } from '../collections';
import { classes, svg } from './dom';
import { type Box, captionOf, type Layout, type Point, TEXT_INSET } from './layout';
import type { Model } from './model';

/** The left and right edges of each column of services, by its centre. */
type Columns = ReadonlyMap<number, { left: number; right: number }>;

const centreOf = (box: Box): number => Math.round(box.x + box.width / 2);
const middleOf = (box: Box): number => box.y + box.height / 2;

function columnsOf(boxes: readonly Box[]): Columns {
  const widestLast = [...boxes].sort((a, b) => a.width - b.width);
  return new Map(widestLast.map((box) => [centreOf(box), { left: box.x, right: box.x + box.width }]));
}

/** An edge crosses each column level, and curves only between columns, so that it never passes behind a service. */
function pathOf(route: readonly Point[], from: Box, to: Box, columns: Columns): string {
  if (from === to) return `M${from.x + from.width},${middleOf(from) - 10} c32,-12 32,32 3,20`;
  const isForward = from.x < to.x;
  const [entry, exit] = isForward ? (['left', 'right'] as const) : (['right', 'left'] as const);
  // An edge against the flow closes a cycle. It runs lower, so as not to hide the one that goes the other way.
  const drop = isForward ? 0 : 12;
  const crossings = [
    { x: centreOf(from), y: middleOf(from) + drop },
    ...route.slice(1, -1).filter(({ x }) => columns.has(Math.round(x))),
    { x: centreOf(to), y: middleOf(to) + drop },
  ].map(({ x, y }) => ({ ...columns.get(Math.round(x))!, y }));
  const arrowLength = isForward ? 8 : -8;
  const curves = crossings.slice(1).map((next, i) => {
    const previous = crossings[i];
    const end = next[entry] - arrowLength;
    const halfway = (previous[exit] + end) / 2;
    return `H${previous[exit]} C${halfway},${previous.y} ${halfway},${next.y} ${end},${next.y}`;
  });
  const [start, end] = isForward ? [from.x + from.width, to.x - 3] : [from.x, to.x + to.width + 3];
  return `M${start},${crossings[0].y} ${curves.join(' ')} H${end}`;
}

function arrowheads(): SVGElement {
  const marker = (name: string): SVGElement =>
    svg(
      'marker',
      {
        id: `arrow-${name}`,
        class: name,
        viewBox: '0 0 8 8',
        refX: 6,
        refY: 4,
        markerWidth: 8,
        markerHeight: 8,
        markerUnits: 'userSpaceOnUse',
        orient: 'auto',
      },
      svg('path', { d: 'M0,0.5 L8,4 L0,7.5 z' }),
    );
  return svg('defs', {}, ...['plain', 'lit', 'faulty'].map(marker));
}

export function draw(
  model: Model,
  layout: Layout,
  selected: string | undefined,
  select: (id: string) => void,
): SVGElement[] {
  const start = selected === undefined ? [] : [selected];
  const [dependencies, dependents] = [reach(start, model.links.dependencies), reach(start, model.links.dependents)];
  const isDimmed = (...ids: string[]): boolean =>
    selected !== undefined && ![dependencies, dependents].some((related) => ids.every((id) => related.has(id)));
  const columns = columnsOf(layout.services);
  const boxes = new Map(layout.services.map((box) => [box.service.id, box]));

  const modules = layout.modules.map(({ name, x, y, width, height }) =>
    svg(
      'g',
      { class: 'module' },
      svg('rect', { x, y: y - 6, width, height: height + 4, rx: 12 }),
      svg('text', { x: x + 12, y: y + 9 }, name),
    ),
  );
  const edges = layout.edges.map(({ edge, points }) => {
    const { from, to, kind } = edge;
    const tone = model.isFaulty(edge) ? 'faulty' : start.includes(from) || start.includes(to) ? 'lit' : 'plain';
    return svg(
      'path',
      {
        class: classes('edge', tone, kind !== 'direct' && 'indirect', isDimmed(from, to) && 'dimmed'),
        d: pathOf(points, boxes.get(from)!, boxes.get(to)!, columns),
        'marker-end': `url(#arrow-${tone})`,
      },
      svg('title', {}, `${from} needs ${to}${kind === 'direct' ? '' : ` (${kind})`}`),
    );
  });
  const nodes = layout.services.map(({ service, title, x, y, width, height }) => {
    const { id, colour, problems } = service;
    return svg(
      'g',
      {
        class: classes(
          'node',
          colour,
          id === selected && 'selected',
          isDimmed(id) && 'dimmed',
          problems.length > 0 && 'faulty',
        ),
        'data-id': id,
        transform: `translate(${x},${y})`,
        onclick: () => select(id),
      },
      svg('title', {}, id),
      svg('rect', { width, height, rx: 8 }),
      svg('text', { class: 'title', x: TEXT_INSET, y: 19 }, title),
      svg('text', { class: 'caption', x: TEXT_INSET, y: 34 }, captionOf(service)),
      problems.length > 0 &&
        svg(
          'g',
          { class: 'alert', transform: `translate(${width - 2},2)` },
          svg('circle', { r: 8 }),
          svg('text', { y: 4 }, '!'),
        ),
    );
  });
  // The selected service's edges go on top of the others.
  edges.sort((a, b) => Number(b.classList.contains('plain')) - Number(a.classList.contains('plain')));
  return [arrowheads(), ...modules, ...edges, ...nodes];
}

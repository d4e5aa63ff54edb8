// Places services and routes edges, with dagre. Consumers are on the left of what they need.
import { Graph, layout } from '@dagrejs/dagre';
import type { GraphEdge } from '../inspect/snapshot';
import type { Service } from './model';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

export interface Layout {
  width: number;
  height: number;
  services: (Box & { service: Service; title: string })[];
  modules: (Box & { name: string })[];
  edges: { edge: GraphEdge; points: Point[] }[];
}

export const TEXT_INSET = 14;
const LONGEST_TITLE = 32;

const ruler = document.createElement('canvas').getContext('2d')!;

function textWidth(text: string, font: string): number {
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

function titleOf({ name }: Service): string {
  const characters = [...name];
  return characters.length > LONGEST_TITLE
    ? `${characters.slice(0, LONGEST_TITLE - 1).join('')}…`
    : characters.join('');
}

export function captionOf({ label, opaque }: Service): string {
  return opaque ? `${label} · opaque` : label;
}

export function layOut(services: readonly Service[], edges: readonly GraphEdge[]): Layout {
  // dagre keeps nodes in plain objects, where a key such as `__proto__` would break it, so it only sees numbers.
  const nodeIds = new Map(services.map(({ id }, i) => [id, `service${i}`]));
  const modules = [...new Set(services.flatMap(({ module }) => module ?? []))];
  const graph = new Graph({ compound: true, multigraph: true });
  graph.setGraph({ rankdir: 'LR', nodesep: 14, edgesep: 12, ranksep: modules.length > 0 ? 38 : 72 });
  modules.forEach((_, i) => graph.setNode(`module${i}`, {}));
  for (const service of services) {
    const text = Math.max(textWidth(titleOf(service), '600 13px'), textWidth(captionOf(service), '11px'));
    const id = nodeIds.get(service.id)!;
    graph.setNode(id, { width: Math.ceil(text) + 2 * TEXT_INSET, height: 44 });
    if (service.module !== undefined) graph.setParent(id, `module${modules.indexOf(service.module)}`);
  }
  const ends = edges.map(({ from, to }, i) => ({ v: nodeIds.get(from)!, w: nodeIds.get(to)!, name: `edge${i}` }));
  for (const each of ends) graph.setEdge(each, {});
  layout(graph);

  const boxOf = (id: string): Box => {
    const { x, y, width, height } = graph.node(id);
    return { x: x - width / 2, y: y - height / 2, width, height };
  };
  return {
    width: Math.max(graph.graph().width ?? 0, 1),
    height: Math.max(graph.graph().height ?? 0, 1),
    services: services.map((service) => ({ ...boxOf(nodeIds.get(service.id)!), service, title: titleOf(service) })),
    modules: modules.map((name, i) => ({ ...boxOf(`module${i}`), name })),
    edges: edges.map((edge, i) => ({ edge, points: graph.edge(ends[i]).points })),
  };
}

// The graph as the page shows it: with its problems attached, and a node for each key that is missing.
import { groupBy, reach } from '../collections';
import { Links } from '../inspect/links';
import type { GraphEdge, GraphNode, PageData, Problem } from '../inspect/snapshot';

export type Colour = GraphNode['lifetime'] | 'value' | 'alias' | 'missing';

export interface Service extends Pick<GraphNode, 'id' | 'name' | 'module'> {
  colour: Colour;
  /** Its lifetime or kind in words, since colour alone isn't enough. */
  label: string;
  opaque: boolean;
  tags: string[];
  problems: Problem[];
}

interface Neighbour {
  id: string;
  distance: number;
  /** Its place among those of its side, nearest first. */
  rank: number;
  /** Those that join it to the next service towards the centre. */
  edges: GraphEdge[];
}

const NEIGHBOURHOOD_SIZE = 32;

function appearanceOf({ kind, lifetime }: GraphNode): Pick<Service, 'colour' | 'label'> {
  if (kind === 'value' || kind === 'alias') return { colour: kind, label: kind };
  if (kind === 'scopeValue') return { colour: 'scoped', label: 'scope value' };
  if (kind === 'factory') return { colour: 'transient', label: 'factory' };
  return { colour: lifetime, label: lifetime };
}

export class Model {
  readonly services: ReadonlyMap<string, Service>;
  readonly edges: readonly GraphEdge[];
  readonly links: Links;
  private readonly byName: ReadonlyMap<string, Service[]>;
  private readonly faultyEdges: ReadonlySet<string>;

  constructor(readonly data: PageData) {
    const { graph, problems } = data;
    const problemsOf = groupBy(problems, ({ path }) => new Set(path));
    const services = new Map<string, Service>(
      graph.nodes.map((node) => [
        node.id,
        { ...node, ...appearanceOf(node), problems: problemsOf.get(node.name) ?? [] },
      ]),
    );
    const edges = [...graph.edges];
    for (const { code, key, path } of problems) {
      const from = path.at(-2);
      if (code !== 'MISSING_KEY' || from === undefined || !services.has(from)) continue;
      if (!services.has(key)) {
        const missing = { colour: 'missing', label: 'missing', opaque: false } as const;
        services.set(key, { ...missing, id: key, name: key, tags: [], problems: problemsOf.get(key) ?? [] });
      }
      edges.push({ from, to: key, kind: 'direct' });
    }
    this.services = services;
    this.edges = edges;
    this.links = new Links({ edges });
    this.byName = groupBy(services.values(), ({ name }) => [name]);
    this.faultyEdges = new Set(
      problems.flatMap(({ path }) => path.slice(1).map((to, i) => JSON.stringify([path[i], to]))),
    );
  }

  get(id: string): Service {
    return this.services.get(id)!;
  }

  /** Problems and steps give names, which aren't always unique. */
  named(name: string): Service | undefined {
    return this.byName.get(name)?.[0];
  }

  isFaulty({ from, to }: GraphEdge): boolean {
    return this.faultyEdges.has(JSON.stringify([this.get(from).name, this.get(to).name]));
  }

  /** Where a large graph opens: at a problem, or else at the service with the most dependencies. */
  startingPoint(): Service {
    const weight = ({ id, problems }: Service): number => (problems.length > 0 ? Infinity : this.links.from(id).length);
    return [...this.services.values()].reduce((best, each) => (weight(each) > weight(best) ? each : best));
  }

  /**
   * The services within `depth` steps of one, and the shortest way to each: all the edges among them would hide those.
   * If they are too many, it gives the nearest from both sides.
   */
  neighbourhood(centre: string, depth: number): { services: Service[]; edges: GraphEdge[]; total: number } {
    const side = (next: (id: string) => string[], isDependency: boolean): Neighbour[] => {
      const distances = new Map([[centre, 0]]);
      return [...reach([centre], next)].slice(1).map(([id, via = centre], rank) => {
        distances.set(id, distances.get(via)! + 1);
        const edges = isDependency ? this.links.to(id) : this.links.from(id);
        return {
          id,
          distance: distances.get(id)!,
          rank,
          edges: edges.filter(({ from, to }) => (isDependency ? from : to) === via),
        };
      });
    };
    const near = [...side(this.links.dependencies, true), ...side(this.links.dependents, false)]
      .filter(({ distance }) => distance <= depth)
      .sort((a, b) => a.distance - b.distance || a.rank - b.rank);
    const all = new Set([centre, ...near.map(({ id }) => id)]);
    const shown = new Set([...all].slice(0, NEIGHBOURHOOD_SIZE));
    const edges = new Set([...near.flatMap((each) => each.edges), ...this.edges.filter((edge) => this.isFaulty(edge))]);
    return {
      services: [...shown].map((id) => this.get(id)),
      edges: [...edges].filter(({ from, to }) => shown.has(from) && shown.has(to)),
      total: all.size,
    };
  }
}

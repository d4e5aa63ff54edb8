import { groupBy } from '../collections';
import type { Graph, GraphEdge } from './snapshot';

/** A graph's edges, by the node at either end. */
export class Links {
  private readonly outgoing: ReadonlyMap<string, GraphEdge[]>;
  private readonly incoming: ReadonlyMap<string, GraphEdge[]>;

  constructor({ edges }: Pick<Graph, 'edges'>) {
    this.outgoing = groupBy(edges, ({ from }) => [from]);
    this.incoming = groupBy(edges, ({ to }) => [to]);
  }

  from(id: string): GraphEdge[] {
    return this.outgoing.get(id) ?? [];
  }

  to(id: string): GraphEdge[] {
    return this.incoming.get(id) ?? [];
  }

  readonly dependencies = (id: string): string[] => this.from(id).map(({ to }) => to);

  readonly dependents = (id: string): string[] => this.to(id).map(({ from }) => from);
}

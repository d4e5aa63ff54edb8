// `as`: giving registered names the type of an interface.
import type { AnyEntry, NewEntry } from './graph.js';

export type Widened<G, V> = G extends AnyEntry & { key: keyof V }
  ? NewEntry<G['key'], V[G['key']], G['kind'], G['needs'], G['async']>
  : G;

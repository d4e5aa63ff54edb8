import type { Key } from '../keys.js';
import type { Node } from '../link/node.js';
import type { Table } from '../link/table.js';
import type { Frame } from './frame.js';
import type { Holding } from './holdings.js';
import type { Drain } from './shutdown.js';

export const OPEN = 0;
/** No new scopes; everything else works. */
export const DRAINING = 1;
/** What isn't yet released can be read; nothing new is built. */
export const RELEASING = 2;
export const DISPOSED = 3;

/** Carries the active scope across `await`. `AsyncLocalStorage` fits. */
export interface Context {
  run<R>(store: unknown, fn: () => R): R;
  getStore(): unknown;
}

/** What a root shares with all its scopes. */
export class Family {
  /** The builds in flight, each at its `place`. */
  readonly inFlight: Frame[] = [];
  /** The last `release`, which the next one queues behind. */
  releasing: Promise<unknown> | undefined = undefined;

  constructor(readonly context: Context | undefined) {}
}

/** One of a scope's values. A scope has few, so a list is smaller and quicker than a map. */
export interface Given {
  readonly key: Key;
  readonly value: unknown;
  readonly next: Given | undefined;
}

/** A scope with many scoped services registered seldom builds them all; the array grows if it does. */
const MOST_SLOTS_AHEAD = 64;

/** The instances of one container. There is one for each request, so it is kept small. */
export class Scope {
  readonly depth: number;
  /** Pairs, at each node's `slot`: the node that built an instance, or its build in flight; then the instance. */
  slots: unknown[];
  values: Given | undefined = undefined;
  /** What it must release, newest first. */
  held: Holding | undefined = undefined;
  /** Its newest child that holds something. Other children are unknown to it, so they are garbage once dropped. */
  child: Scope | undefined = undefined;
  older: Scope | undefined = undefined;
  newer: Scope | undefined = undefined;
  state = OPEN;
  syncedAt = -1;
  /** How many `withScope` calls and builds are under way, in it or below it. */
  busy = 0;
  /** Its `withScope` function has yet to end. */
  running = false;
  /** Something in it can read late, so the order of completion may not be the order of dependence. */
  readsLate = false;
  /** The scope values that something was built without. */
  missed: Set<Key> | undefined = undefined;
  drain: Drain | undefined = undefined;
  /** The outcome of its disposal, once that has begun. */
  closed: Promise<void> | undefined = undefined;

  constructor(
    /** The `Container` that users hold. */
    readonly handle: object,
    readonly parent: Scope | undefined,
    readonly family: Family,
    public table: Table,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.slots = new Array(Math.min(2 * table.slotCount, MOST_SLOTS_AHEAD));
  }
}

/** Whether its table is its own. A scope shares its parent's until it changes something. */
export function ownsTable({ table, depth }: Scope): boolean {
  return table.level === depth;
}

/** The scope that builds and keeps a node's instance, when `scope` asks for it. */
export function homeOf(node: Node, scope: Scope): Scope {
  if (node.lifetime === 'singleton') while (scope.parent && scope.depth > node.table.level) scope = scope.parent;
  return scope;
}

/** The nearest value for a declared key. */
export function findGiven(from: Scope, key: Key): Given | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    for (let given = scope.values; given; given = given.next) if (given.key === key) return given;
  }
  return undefined;
}

export function childrenOf(scope: Scope): Scope[] {
  const children = [];
  for (let child = scope.child; child; child = child.older) children.push(child);
  return children;
}

/** A scope and all below it that hold something, parents first, oldest first. */
export function knownScopes(top: Scope): Scope[] {
  const scopes = [top];
  for (const scope of scopes) for (const child of childrenOf(scope).reverse()) scopes.push(child);
  return scopes;
}

function isEnlisted(scope: Scope, parent: Scope): boolean {
  return scope.newer !== undefined || parent.child === scope;
}

/** Makes a scope known to its ancestors, so that their disposal reaches it. */
export function enlist(scope: Scope): void {
  const { parent } = scope;
  if (!parent || isEnlisted(scope, parent)) return;
  scope.older = parent.child;
  if (scope.older) scope.older.newer = scope;
  parent.child = scope;
  enlist(parent);
}

/** Has its ancestors forget a scope, and each other, as far as nothing is left to release. */
export function delist(scope: Scope): void {
  const { parent, older, newer } = scope;
  const isClosing = scope.closed && scope.state !== DISPOSED;
  if (!parent || !isEnlisted(scope, parent) || scope.held || scope.child || isClosing) return;
  if (older) older.newer = newer;
  if (newer) newer.older = older;
  else parent.child = older;
  scope.older = scope.newer = undefined;
  delist(parent);
}

/** Counts work that disposal must wait for: 1 when it begins, -1 when it ends. */
export function occupy(from: Scope, change: 1 | -1): void {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    if ((scope.busy += change) === 0) scope.drain?.wake();
  }
}

/** Counts a build as in flight: disposal waits for it, and `release` spares what it uses. */
export function takeOff(frame: Frame): void {
  frame.place = frame.scope.family.inFlight.push(frame) - 1;
  occupy(frame.scope, 1);
}

export function touchDown(frame: Frame): void {
  const { inFlight } = frame.scope.family;
  const last = inFlight.pop() as Frame;
  if (last !== frame) inFlight[(last.place = frame.place)] = last;
  occupy(frame.scope, -1);
}

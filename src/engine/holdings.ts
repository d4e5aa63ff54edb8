// Decides what a scope must release, and releases it.
import type { Callable } from '../checks.js';
import { claim, detectDisposer, type Disposer, isClaimed, type Outcome } from '../disposal.js';
import { isObject } from '../keys.js';
import type { Node } from '../link/node.js';
import { adopt } from '../link/stale.js';
import type { Frame } from './frame.js';
import { enlist, type Scope } from './scope.js';

export class Holding {
  next: Holding | undefined = undefined;
  /** For a transient, the build that made it, which knows what it was made for. */
  frame: Frame | undefined = undefined;
  /** The objects that it has marked as held. */
  claims: unknown[] | undefined = undefined;

  constructor(
    /** None for a registered value, which only disposal releases, and for a service that nobody got. */
    public node: Node | undefined,
    readonly service: unknown,
    /** Each hook is cleared once called. */
    public release: Disposer | undefined,
    public stop: Callable | undefined,
  ) {}
}

export function hold(scope: Scope, holding: Holding): void {
  holding.next = scope.held;
  scope.held = holding;
  enlist(scope);
}

/** Whether a provider has only handed back something that another registration, or nobody, is to release. */
function isHeld(service: unknown, from: Scope, wasDropped: boolean): boolean {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    if (scope.handle === service || scope.slots.includes(service) || scope.drain?.released.includes(service))
      return true;
    // What a build was given loses its slot if a change or a late scope value drops it meanwhile.
    if ((wasDropped || scope.missed) && holdingsOf(scope).some((holding) => holding.service === service)) return true;
    for (let given = scope.values; given; given = given.next) if (given.value === service) return true;
  }
  return isClaimed(service);
}

export function ownDisposer(node: Node, service: unknown): Disposer | undefined {
  if (node.recipe.provider?.reading.style !== 'new' || node.recipe.options.schema) return detectDisposer(service);
  if (node.disposer === undefined) node.disposer = detectDisposer(service) ?? null;
  return node.disposer ?? undefined;
}

/** What releasing a newly built service takes, if anything. `exposed` is what its decorators made of it. */
export function holdingOf(node: Node, scope: Scope, service: unknown, exposed: unknown): Holding | undefined {
  const { dispose, stop } = node.recipe.options;
  const own = ownDisposer(node, service);
  if (!own && !dispose && !stop && service === exposed) return undefined;
  const isHandedBack = own && dispose === undefined && isHeld(service, scope, adopt(scope.table, node).retired);
  const release = (dispose ?? (!isHandedBack && own)) || undefined;
  const holding = release || stop ? new Holding(node, service, release, stop) : undefined;
  if (holding) node.releases = true;
  // A scoped service is found in its slot, which spares every request the cost of a weak map.
  if (node.lifetime === 'scoped' && service === exposed) return holding;
  const claims = isHandedBack ? [] : [service];
  if (exposed !== service) claims.push(exposed);
  for (const each of claims) claim(each);
  if (holding) holding.claims = claims;
  return holding;
}

/** Calls a hook. It gives a promise only if the hook does; a failure goes to `errors` and nowhere else. */
function guarded(
  hook: Callable,
  service: unknown,
  outcome: Outcome | undefined,
  errors: unknown[],
): Promise<unknown> | undefined {
  try {
    const result = outcome ? hook(service, outcome) : hook(service);
    if (!isObject(result) || typeof result.then !== 'function') return undefined;
    return Promise.resolve(result).catch((error: unknown) => errors.push(error));
  } catch (error) {
    errors.push(error);
    return undefined;
  }
}

export function stopOne(holding: Holding, errors: unknown[]): Promise<unknown> | undefined {
  const { stop } = holding;
  holding.stop = undefined;
  return stop && guarded(stop, holding.service, undefined, errors);
}

function releaseOne(holding: Holding, outcome: Outcome, errors: unknown[]): Promise<unknown> | undefined {
  const { release } = holding;
  holding.release = undefined;
  return release && guarded(release as Callable, holding.service, outcome, errors);
}

/** So that a later disposer can't read what has been released. */
function forget(scope: Scope, { node, claims }: Holding): void {
  claims?.forEach((each) => claim(each, -1));
  if (node?.lifetime === 'singleton') {
    node.built = false;
  } else if (node?.lifetime === 'scoped') {
    const current = adopt(scope.table, node);
    if (scope.slots[current.slot] === current) scope.slots[current.slot] = scope.slots[current.slot + 1] = undefined;
  }
}

/** Releases these in order, one at a time. It stays synchronous for as long as the disposers do. */
export function releaseEach(
  scope: Scope,
  holdings: readonly Holding[],
  outcome: Outcome,
  errors: unknown[],
  from = 0,
): Promise<unknown> | undefined {
  for (let i = from; i < holdings.length; i++) {
    const holding = holdings[i];
    const waiting = stopOne(holding, errors) ?? releaseOne(holding, outcome, errors);
    if (waiting) return waiting.then(releaseEach.bind(undefined, scope, holdings, outcome, errors, i));
    forget(scope, holding);
  }
  return undefined;
}

/** Newest first. */
export function holdingsOf(scope: Scope): Holding[] {
  // Most requests hold one thing, and an array that is pushed to makes room for seventeen.
  if (scope.held && !scope.held.next) return [scope.held];
  const holdings = [];
  for (let holding = scope.held; holding; holding = holding.next) holdings.push(holding);
  return holdings;
}

/** A holding's node, and for a transient those that it was made for. */
export function nodesOf({ node, frame }: Holding): Node[] {
  return [node, frame?.owner?.node, frame?.lateReader].filter((each) => each !== undefined);
}

// Runs the user's functions for one build, in order: provider, schema, `init`, decorators.
import { detectDisposer } from '../disposal.js';
import { nameOf, record } from '../keys.js';
import type { Node } from '../link/node.js';
import { call, isAsyncResult, isPromise } from '../providers/reading.js';
import type { Step } from '../providers/step.js';
import { callViewing } from '../providers/view.js';
import { conform } from '../registry/schema.js';
import { providerDeps } from './deps.js';
import { type Frame, running, within } from './frame.js';
import { pathOf } from './paths.js';
import { discard, keep } from './keep.js';
import { after, attempt, pendingOf, thrower } from './pending.js';

/** The arguments of a step, from the values of its needs. */
export function argumentsOf(step: Step, values: unknown[], frame: Frame): unknown[] {
  if (step.takes === 'list') return values;
  return [step.takes === 'pattern' ? record(step.names as string[], values) : providerDeps(frame, step, values)];
}

function runIntercepted(step: Step, args: unknown[], frame: Frame, node: Node): unknown {
  const build = { key: node.key, lifetime: node.lifetime, path: pathOf(frame).map(nameOf) };
  let made: [unknown] | undefined;
  let next = (): unknown => (made = [within(frame, () => call(step.reading, args))])[0];
  for (const interceptor of [...frame.scope.table.interceptors()].reverse()) {
    const inner = next;
    next = () => interceptor(build, inner);
  }
  const asService = (result: unknown): unknown =>
    (result === made?.[0] ? isAsyncResult(step.reading, result) : isPromise(result))
      ? pendingOf(result as Promise<unknown>)
      : result;
  return attempt(
    () => asService(within(frame, next)),
    (service) => service,
    (error) => {
      if (!made) throw error;
      // The provider may have succeeded before an interceptor failed.
      const fail = thrower(error);
      const failing = after(asService(made[0]), (service) => discard(frame, service, error), fail);
      return frame.waits || frame.pending ? failing : fail();
    },
  );
}

function keepAsMade(service: unknown, frame: Frame): unknown {
  return keep(frame, service, service);
}

/** Runs what follows the provider, and has the service held. `values` are those of all the recipe's needs. */
export function finish(frame: Frame, made: unknown, values: unknown[]): unknown {
  const { init, decorators, options } = (frame.node as Node).recipe;
  if (options.schema || init || decorators.length) return after(made, refine.bind(undefined, frame, values));
  return after(made, keepAsMade, undefined, frame);
}

function refine(frame: Frame, values: unknown[], made: unknown): unknown {
  const { provider, init, decorators, options, kind } = (frame.node as Node).recipe;
  // A value met its schema when it was registered.
  const schema = kind === 'service' ? options.schema : undefined;
  let original = made;
  let offset = kind === 'factory' ? 0 : (provider?.needs.length ?? 0);
  const apply = (step: Step, service: unknown): unknown => {
    const args = [service, ...argumentsOf(step, values.slice(offset, (offset += step.needs.length)), frame)];
    const result = within(frame, () => call(step.reading, args));
    return isAsyncResult(step.reading, result) ? pendingOf(result) : result;
  };
  return attempt(
    () => {
      const service = schema ? conform(schema, made, () => pathOf(frame)) : made;
      // A schema's copy of an object may lack the method that releases it.
      if (options.dispose || detectDisposer(service) || !detectDisposer(made)) original = service;
      let result = init ? after(apply(init, service), () => service) : service;
      for (const decorator of decorators) result = after(result, (inner) => apply(decorator, inner));
      return result;
    },
    (exposed) => keep(frame, original, exposed),
    (error) => discard(frame, original, error),
  );
}

export function provide(frame: Frame, values: unknown[]): unknown {
  const node = frame.node as Node;
  const step = node.recipe.provider as Step;
  const own = values.length === step.needs.length ? values : values.slice(0, step.needs.length);
  if (frame.scope.table.interceptors().length > 0)
    return runIntercepted(step, argumentsOf(step, own, frame), frame, node);
  const outer = running.frame;
  running.frame = frame;
  try {
    const result =
      step.takes === 'pattern' ? callViewing(step, own) : call(step.reading, argumentsOf(step, own, frame));
    return isAsyncResult(step.reading, result) ? pendingOf(result) : result;
  } finally {
    running.frame = outer;
  }
}

import { declaredNeeds } from '../scenario';
import { capturesNeeds, needsScope } from './lifetimes';

/**
 * The codes that `validate()` should report, found by following every path.
 * With `everything`, the most that it may report: needs learnt from opaque providers count too.
 */
export function problems(start, everything = false) {
  const codes = new Set();
  const starts = [];

  const startFrom = (container, need, captive) => {
    const same = (other) => other.container === container && other.need === need && other.captive === captive;
    if (!starts.some(same)) starts.push({ container, need, captive });
  };

  const walk = (from, { form, key }, captive, path) => {
    if (form === 'tagged') return from.tagged(key).forEach((member) => walk(from, { key: member }, captive, path));
    const binding = from.lookup(key);
    if (!binding && form !== 'optional') codes.add('MISSING_KEY');
    if (!binding?.spec) return;

    const { kind } = binding.spec;
    if (captive && needsScope(binding.spec)) return void codes.add('CAPTIVE_DEPENDENCY');
    const container = kind === 'singleton' ? binding.home : from;
    if (path.some((step) => step.binding === binding && step.container === container)) {
      return void codes.add('CIRCULAR_DEPENDENCY');
    }
    const held = capturesNeeds(binding, captive);
    for (const part of [binding.spec, ...container.decoratorsOf(binding)]) {
      for (const need of everything ? part.needs : declaredNeeds(part)) {
        if (need.form === 'lazy' || kind === 'factory') startFrom(container, need, held);
        else walk(container, need, held, [...path, { binding, container }]);
      }
    }
  };

  for (const key of start.keys()) startFrom(start, { key }, false);
  for (const { container, need, captive } of starts) walk(container, need, captive, []);
  return codes;
}

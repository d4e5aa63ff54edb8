import { declaredNeeds } from '../scenario';

/**
 * The registrations of the singletons that `start()` builds: those that the container sees, and the ones that it
 * shadows but that an ancestor's singleton declares a need for, be it a `lazy` one.
 */
export function singletonsToStart(start) {
  const visited = [];
  const visit = (from, { form, key }) => {
    if (form === 'tagged') return from.tagged(key).forEach((member) => visit(from, { key: member }));
    const binding = from.lookup(key);
    const container = binding?.spec?.kind === 'singleton' ? binding.home : from;
    if (!binding?.spec || visited.some((each) => each.binding === binding && each.container === container)) return;
    visited.push({ binding, container });
    for (const part of [binding.spec, ...container.decoratorsOf(binding)]) {
      for (const need of declaredNeeds(part)) visit(container, need);
    }
  };
  for (const key of start.keys()) visit(start, { key });
  const singletons = visited.map(({ binding }) => binding).filter(({ spec }) => spec.kind === 'singleton');
  const seen = start.keys().map((key) => start.lookup(key));
  return [...new Set([...seen.filter((binding) => singletons.includes(binding)), ...singletons])];
}

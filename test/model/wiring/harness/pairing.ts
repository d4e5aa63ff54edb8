import { ensure } from '../../support/calls';

const show = (value) => {
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (value?.spec) return `${value.spec.kind} ${value.spec.key}`;
  return value?.label ?? value?.type ?? (typeof value === 'object' ? 'an object' : `${value}`);
};

/** A one-to-one map between the reference's instances and the real ones: equal shapes, and equal identities. */
export class Pairing {
  realOf = new Map();
  expectedOf = new Map();
  /** The `lazy` functions, factories and kept deps objects met so far, for later steps to call. */
  kept = [];

  /** `onPair(expected, real)` sees each new pair of instances. */
  constructor(onPair) {
    this.onPair = onPair;
  }

  forget() {
    this.realOf.clear();
    this.expectedOf.clear();
  }

  match(expected, real, holder?) {
    const differ = () => `expected ${show(expected)}${holder ? ` in ${show(holder)}` : ''}, got ${show(real)}`;
    if (Array.isArray(expected)) {
      ensure(Array.isArray(real) && real.length === expected.length, differ);
      expected.forEach((element, i) => this.match(element, real[i], holder));
    } else if (expected?.type === 'lazy' || expected?.type === 'factory') {
      ensure(typeof (expected.type === 'lazy' ? real : real?.create) === 'function', differ);
      this.kept.push({ expected, holder, call: expected.type === 'lazy' ? () => [real()] : () => real.create() });
    } else if (expected?.type === 'wrapper' || expected?.registration) {
      ensure(real?.type === expected.type && real.spec === expected.spec, () => `${differ()} (another registration?)`);
      this.pair(expected, real);
    } else ensure(real === expected, differ);
  }

  pair(expected, real) {
    if (this.realOf.get(expected) === real) return;
    ensure(!this.realOf.has(expected), () => `${show(expected)} was built again`);
    ensure(
      expected.mayBeShared || !this.expectedOf.has(real),
      () => `${show(expected)} should be another instance: it is stale or shared`,
    );
    this.realOf.set(expected, real);
    this.expectedOf.set(real, expected);
    if (expected.type === 'wrapper') this.match(expected.inner, real.inner);
    else {
      ensure(!real.spec.init || real.initialised, () => `${show(real)} was handed out before its init had ended`);
      this.onPair(expected, real);
    }
    this.match(expected.needs, real.needs, real);
  }
}

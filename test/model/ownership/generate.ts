import { RandomChoices, Scenarios, weighted } from '../support/random';

/** Every provider returns whichever of a few shared objects the step names. */
export const SERVICES = {
  singleton: { lifetime: 'singleton' },
  otherSingleton: { lifetime: 'singleton' },
  scoped: { lifetime: 'scoped' },
  otherScoped: { lifetime: 'scoped' },
  transient: { lifetime: 'transient' },
  unmanagedSingleton: { lifetime: 'singleton', dispose: false },
  unmanagedScoped: { lifetime: 'scoped', dispose: false },
  unmanagedTransient: { lifetime: 'transient', dispose: false },
};

const KEYS = [...Object.keys(SERVICES), ...weighted({ scoped: 4, otherScoped: 2, transient: 5 })];
const CACHED_KEYS = KEYS.filter((key) => SERVICES[key].lifetime !== 'transient');
const STEPS = weighted({
  resolve: 14,
  resolveViaHub: 1,
  createScope: 6,
  dispose: 4,
  release: 3,
  lend: 3,
  takeBack: 4,
});

class Generator extends RandomChoices {
  step(objects) {
    // `at` counts back from the newest container, and wraps round.
    const step = { do: this.pick(STEPS), at: this.pick([0, 0, 0, 1, 1, 2, 3, 4]) };
    const object = this.below(objects);
    switch (step.do) {
      case 'resolve':
        return { ...step, key: this.pick(KEYS), object };
      case 'resolveViaHub':
        return { ...step, object, root: this.below(2) };
      case 'createScope':
        return { ...step, at: this.below(6), object: this.chance(15) ? object : undefined };
      case 'release':
        return { ...step, key: this.pick(CACHED_KEYS) };
      case 'lend':
        return { ...step, as: this.pick(['value', 'override', 'literal']), object };
      default:
        return step;
    }
  }

  /** A service gets a plan only when it is asked for again, so some are, here or in the next container. */
  stepAndRepeat(objects) {
    const step = this.step(objects);
    if (step.do !== 'resolve' || !this.chance(50)) return [step];
    return [step, { ...step, at: step.at + this.below(2), object: this.below(objects) }];
  }

  scenario() {
    const objects = this.several(this.pick([1, 2, 3]), () => ({
      method: this.pick(['dispose', 'Symbol.dispose', 'Symbol.asyncDispose']),
      returnsEarly: this.flag(60),
    }));
    return {
      objects,
      asyncProviders: this.flag(25),
      steps: this.several(this.below(30), () => this.stepAndRepeat(objects.length)).flat(),
      requests: this.several(this.below(7), () => ({
        lifetime: this.pick(['scoped', 'transient']),
        sync: this.flag(75),
        nested: this.flag(25),
        twice: this.flag(25),
        fails: this.flag(15),
      })),
    };
  }
}

const REQUIRED = new Set(['objects', 'do', 'key', 'as', 'lifetime']);

export const scenarios = new Scenarios(
  (random) => new Generator(random),
  (name) => REQUIRED.has(name),
);

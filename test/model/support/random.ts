import fc from 'fast-check';

/** Repeats each name by its weight, so that one draw picks among them. */
export const weighted = (weights) => Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));

/** The base of each model's generator. A subclass adds `scenario()`, which returns plain data. */
export class RandomChoices {
  constructor(random) {
    this.random = random;
  }

  below(limit) {
    return this.random.nextInt(0, limit - 1);
  }

  chance(percent) {
    return percent > 0 && this.below(100) < percent;
  }

  /** A flag for a scenario: `undefined` rather than `false`, so that it isn't printed. */
  flag(percent) {
    return this.chance(percent) || undefined;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  several(count, draw) {
    return Array.from({ length: count }, (_, index) => draw(index));
  }
}

/** Every value that is one small cut simpler: an element or option fewer, or a smaller number. */
function* simpler(value, isRequired) {
  if (Array.isArray(value)) {
    for (let i = value.length - 1; i >= 0; i--) yield value.toSpliced(i, 1);
    for (const [i, element] of value.entries()) {
      for (const less of simpler(element, isRequired)) yield value.with(i, less);
    }
  } else if (typeof value === 'object') {
    for (const [name, field] of Object.entries(value).reverse()) {
      if (field === undefined || isRequired(name, value)) continue;
      if (typeof field === 'object') for (const less of simpler(field, isRequired)) yield { ...value, [name]: less };
      else if (typeof field !== 'number') yield { ...value, [name]: undefined };
      // Ever smaller cuts, or a time that must stay above some other would shrink by one millisecond at a time.
      else for (let cut = Math.ceil(field / 2); cut > 0; cut >>= 1) yield { ...value, [name]: field - cut };
    }
  }
}

/**
 * Scenarios for fast-check. Composing `fc.record`s would cost more than running a scenario does.
 * `isRequired(name, object)` names the fields that shrinking must leave alone.
 */
export class Scenarios extends fc.Arbitrary<object> {
  constructor(generator, isRequired) {
    super();
    this.generator = generator;
    this.isRequired = isRequired;
  }

  generate(random) {
    return new fc.Value(this.generator(random).scenario(), undefined);
  }

  canShrinkWithoutContext(value): value is object {
    return true;
  }

  shrink(scenario) {
    return new fc.Stream(simpler(scenario, this.isRequired)).map((less) => new fc.Value(less, undefined));
  }
}

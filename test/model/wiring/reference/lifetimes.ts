// A need is captive when it is built for a singleton of the root, which outlives every scope.

/** Whether a registration's needs are captive, given whether it is itself. */
export const capturesNeeds = ({ spec, home }, captive) => (spec.kind === 'singleton' ? !home.parent : captive);

/** Whether a captive need for `spec` is `CAPTIVE_DEPENDENCY`. */
export const needsScope = ({ kind }) => kind === 'scoped' || kind === 'scopeValue';

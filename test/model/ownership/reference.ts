/**
 * Who holds each shared object, and so who must call its detected disposer.
 *
 * A hold is `{ object, container, key, role, isSingleton }`, and ends with its container or its key. Its role is:
 * - `owner`: the container disposes the object when the hold ends
 * - `lent`: the object is the caller's, as a value, an override, a `literal` or a service with `dispose: false`
 * - `borrower`: a provider returned an object that was already held
 * - `unclear`: it may or may not still count as lent
 */
export class Holds {
  holds = [];

  add(hold) {
    this.holds.push(hold);
  }

  find(container, key) {
    return this.holds.find((hold) => hold.container === container && hold.key === key);
  }

  of(object) {
    return this.holds.filter((hold) => hold.object === object);
  }

  /** The role of a service that `container` builds now, or `undefined` where the manual doesn't say. */
  roleOfNew(object, container, isSingleton) {
    const holds = this.of(object);
    const covers = (hold) =>
      (hold.role === 'owner' || hold.role === 'lent') && (hold.isSingleton || container.chain.includes(hold.container));
    if (holds.some(covers)) return 'borrower';
    // Scopes of which neither is inside the other know nothing of each other's services.
    const isUnrelated = (hold) =>
      (hold.role === 'owner' || hold.role === 'borrower') &&
      !hold.isSingleton &&
      !container.chain.includes(hold.container) &&
      !hold.container.chain.includes(container);
    return holds.length === 0 || (!isSingleton && holds.every(isUnrelated)) ? 'owner' : undefined;
  }

  /** Ends the holds that match, and returns the objects to dispose, once for each owner. */
  end(matches) {
    const ended = this.holds.filter(matches);
    this.holds = this.holds.filter((hold) => !matches(hold));
    return ended.filter(({ role }) => role === 'owner').map(({ object }) => object);
  }
}

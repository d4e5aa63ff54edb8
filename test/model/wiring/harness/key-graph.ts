/** Every edge that any spec of a scenario has had, between names: an upper bound on what a key can lead to. */
export class KeyGraph {
  specs = [];

  add(spec) {
    this.specs.push(spec);
  }

  /** The specs that asking for `needs` could run. */
  reachableFrom(needs) {
    const found = new Set();
    const queue = [...needs];
    for (const { form, key } of queue) {
      for (const spec of this.specs) {
        if (form === 'tagged' && spec.tag === key) queue.push({ form: 'key', key: spec.key });
        if (spec.key !== key || found.has(spec)) continue;
        found.add(spec);
        queue.push(...spec.needs);
      }
    }
    return [...found];
  }

  leadsTo(from, to) {
    return this.reachableFrom([{ key: from }]).some((spec) => spec.key === to);
  }

  hasCycle() {
    return this.specs.some((spec) => this.reachableFrom(spec.needs).includes(spec));
  }
}

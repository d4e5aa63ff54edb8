import { ensure } from '../support/calls';

/** Hands each object to one user at a time, as a connection pool does. */
export class Pool {
  waiting = [];
  faults = [];
  handovers = 0;

  constructor(objects) {
    this.size = objects.length;
    this.idle = [...objects];
  }

  /** Gives an idle object at once, or else a promise of the next one that comes back. */
  acquire() {
    return this.idle.shift() ?? new Promise((give) => this.waiting.push(give));
  }

  giveBack(object) {
    if (this.idle.includes(object)) this.faults.push('an object went back to the pool twice');
    else if (this.waiting.length === 0) this.idle.push(object);
    else {
      this.handovers++;
      this.waiting.shift()(object);
    }
  }

  checkFull() {
    ensure(this.faults.length === 0, () => this.faults[0]);
    ensure(this.idle.length === this.size, () => `${this.size - this.idle.length} objects never went back to the pool`);
  }
}

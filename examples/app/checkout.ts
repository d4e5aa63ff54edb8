import type { Log } from './config.js';
import type { Sale } from './sale.js';
import type { Stopwatch } from './stopwatch.js';

interface CheckoutDeps {
  requestId: string;
  saleFactory: { create(item: string): Sale };
  stopwatch: Stopwatch;
  log: Log;
}

/** Serves one request. */
export class Checkout {
  private readonly deps: CheckoutDeps;

  constructor({ requestId, saleFactory, stopwatch, log }: CheckoutDeps) {
    this.deps = { requestId, saleFactory, stopwatch, log };
  }

  buy(item: string): Promise<string> {
    return this.deps.saleFactory.create(item).record(this.deps.requestId);
  }

  finish(failed: boolean): void {
    const { requestId, stopwatch, log } = this.deps;
    log(`${requestId}: ${failed ? 'failed' : 'done'} in ${stopwatch.elapsed()}`);
  }
}

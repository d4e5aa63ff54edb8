import { setTimeout as sleep } from 'node:timers/promises';

export interface Check {
  name: string;
  run(): Promise<unknown>;
}

export class Health {
  takesTraffic = false;

  constructor(private readonly checks: Check[]) {}

  /** The names of whatever isn't ready. A check that takes over a second has failed. */
  async problems(): Promise<string[]> {
    if (!this.takesTraffic) return ['not taking traffic'];
    const results = this.checks.map(({ name, run }) =>
      Promise.race([run().then(() => []), sleep(1_000, [name])]).catch(() => [name]),
    );
    return (await Promise.all(results)).flat();
  }
}

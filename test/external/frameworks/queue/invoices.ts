import type { ChainableCommander, Redis } from 'ioredis';

export interface Order {
  customer: string;
}

export class Invoices {
  constructor(
    private readonly redis: Redis,
    private readonly transaction: ChainableCommander,
    private readonly jobId: string,
  ) {}

  async write({ customer }: Order): Promise<void> {
    this.transaction.hset('invoices', this.jobId, customer);
    console.log(`working on ${customer}`);
    // The test decides when a job may finish.
    while (await this.redis.exists('hold')) await new Promise((resolve) => setTimeout(resolve, 10));
    if (customer === 'nobody') throw new Error('Unknown customer.');
  }
}

/** Redis reports a failed command inside the reply to EXEC, so ioredis doesn't reject. */
export async function commit(transaction: ChainableCommander): Promise<void> {
  for (const [error] of (await transaction.exec()) ?? []) if (error) throw error;
}

/** Stands for a real database. It refuses a repeated item only at the commit, as a deferred constraint does. */
export class Database {
  readonly items: string[] = [];

  static async connect(): Promise<Database> {
    if (!process.env.DATABASE_URL) throw new Error('DATABASE_URL is not set.');
    console.log('database connected');
    return new Database();
  }
}

export class Transaction {
  readonly pending: string[] = [];

  constructor(readonly database: Database) {}

  async commit(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, 20));
    if (this.pending.some((item) => this.database.items.includes(item))) throw new Error('An item is repeated.');
    this.database.items.push(...this.pending);
  }

  rollback(): void {
    console.log(`rolled back ${this.pending}`);
  }
}

export class Orders {
  constructor(
    private readonly transaction: Transaction,
    private readonly requestId: string,
  ) {}

  place(item: string): { requestId: string; earlier: string[] } {
    this.transaction.pending.push(item);
    if (item === 'unicorn') throw new Error('Out of stock.');
    return { requestId: this.requestId, earlier: [...this.transaction.database.items] };
  }
}

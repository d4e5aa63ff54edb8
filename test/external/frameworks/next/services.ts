/** Stands for a real database. It refuses an empty note only at the commit, as a deferred constraint does. */
export class Database {
  readonly rows: string[] = [];

  static async connect(): Promise<Database> {
    console.log('database connected');
    return new Database();
  }

  dispose(): void {
    console.log('database closed');
  }
}

export class Transaction {
  readonly pending: string[] = [];

  constructor(readonly database: Database) {}

  commit(): void {
    if (this.pending.includes('')) throw new Error('A note is empty.');
    this.database.rows.push(...this.pending);
  }

  rollback(): void {
    this.pending.length = 0;
  }
}

export class Notes {
  constructor(private readonly transaction: Transaction) {}

  add(text: string): void {
    this.transaction.pending.push(text);
  }

  list(): string[] {
    return this.transaction.database.rows;
  }
}

/** Every transaction so far, oldest first. */
export const transactions: Transaction[] = [];

/** Stands in for a database transaction: it records its use, and refuses any after its end. */
export class Transaction {
  readonly events: string[] = [];
  readonly requestId: string;
  ended = false;
  failToCommit = false;

  constructor({ requestId }: { requestId: string }) {
    this.requestId = requestId;
    transactions.push(this);
  }

  query(name: string): string {
    this.events.push(name);
    if (this.ended) throw new Error(`"${name}" came after the end of the transaction.`);
    return name;
  }

  commit(): void {
    this.end('commit');
    if (this.failToCommit) throw new Error('The commit failed.');
  }

  rollback(): void {
    this.end('rollback');
  }

  private end(how: string): void {
    this.query(how);
    this.ended = true;
  }
}

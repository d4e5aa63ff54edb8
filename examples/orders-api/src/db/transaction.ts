import type { Connection, Pool, Queryable } from './types.js';

export class Transaction implements Queryable {
  private ended = false;
  private holdsConnection = true;

  private constructor(private readonly connection: Connection) {}

  static async begin(pool: Pool): Promise<Transaction> {
    const connection = await pool.connect();
    try {
      await connection.query('BEGIN');
    } catch (error) {
      connection.release();
      throw error;
    }
    return new Transaction(connection);
  }

  async query(sql: string, params?: unknown[]) {
    // The connection is back in the pool. A query on it would commit by itself, or join another request's transaction.
    if (this.ended) throw new Error('The transaction has ended. Await every query before the request is answered.');
    return this.connection.query(sql, params);
  }

  async commit(): Promise<void> {
    const { command } = await this.end('COMMIT');
    // After a failed statement, PostgreSQL answers COMMIT with a rollback and no error.
    if (command !== 'COMMIT') throw new Error('The transaction was rolled back, because a statement in it failed.');
  }

  async rollback(): Promise<void> {
    if (!this.ended) await this.end('ROLLBACK');
  }

  /** Rolls back by dropping the connection. A ROLLBACK would queue behind a query that is waiting for a lock. */
  abort(): void {
    this.ended = true;
    if (this.holdsConnection) this.connection.destroy();
    this.holdsConnection = false;
  }

  private async end(sql: string) {
    const result = this.query(sql);
    this.ended = true;
    try {
      return await result;
    } finally {
      if (this.holdsConnection) this.connection.release();
      this.holdsConnection = false;
    }
  }
}

export interface Queryable {
  query(sql: string, params?: unknown[]): Promise<{ rows: unknown[]; command?: string }>;
}

export interface Connection extends Queryable {
  /** Gives the connection back to the pool. */
  release(): void;
  /** Gives it up at once, even in the middle of a query. Its transaction is rolled back. */
  destroy(): void;
}

export interface Pool {
  connect(): Promise<Connection>;
  end(): Promise<void>;
}

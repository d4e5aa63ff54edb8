export interface Queryable {
  query(sql: string, params?: unknown[]): Promise<{ rows: unknown[]; command?: string }>;
}

export interface Connection extends Queryable {
  release(): void;
}

export interface Pool {
  connect(): Promise<Connection>;
  end(): Promise<void>;
}

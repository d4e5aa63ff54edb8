// An in-memory stand-in for a database server, with one database for each tenant.
import { setImmediate } from 'node:timers/promises';

export type Row = { table: string; value: string };

export class DatabaseServer {
  /** Every pool that has been opened. */
  readonly pools: Pool[] = [];
  private readonly databases: Map<string, Row[]>;

  constructor(tenants: string[]) {
    this.databases = new Map(tenants.map((tenant) => [tenant, []]));
  }

  has(tenant: string): boolean {
    return this.databases.has(tenant);
  }

  async connect(tenant: string): Promise<Pool> {
    await setImmediate();
    const rows = this.databases.get(tenant);
    if (!rows) throw new Error(`There is no database for ${tenant}.`);
    const pool = new Pool(tenant, rows);
    this.pools.push(pool);
    return pool;
  }
}

export class Pool {
  isOpen = true;

  constructor(
    readonly tenant: string,
    private readonly rows: Row[],
  ) {}

  committedRows(): Row[] {
    if (!this.isOpen) throw new Error(`The pool of ${this.tenant} is closed.`);
    return this.rows;
  }

  end(): void {
    this.isOpen = false;
  }
}

export class Transaction {
  private uncommitted: Row[] = [];

  constructor(private readonly pool: Pool) {}

  insert(table: string, value: string): void {
    this.uncommitted.push({ table, value });
  }

  select(table: string): string[] {
    const rows = [...this.pool.committedRows(), ...this.uncommitted];
    return rows.filter((row) => row.table === table).map((row) => row.value);
  }

  commit(): void {
    this.pool.committedRows().push(...this.uncommitted.splice(0));
  }

  rollback(): void {
    this.uncommitted = [];
  }
}

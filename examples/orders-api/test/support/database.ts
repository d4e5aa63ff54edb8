import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { z } from 'zod';
import type { Pool } from '../../src/db/types.js';
import { services } from '../../src/services.js';

const serverUrl = process.env.DATABASE_URL;

export const engine = serverUrl ? 'PostgreSQL' : 'PGlite';

/** An empty database: a new one on the server that DATABASE_URL names, else PGlite. */
export async function createDatabase(): Promise<{ env: Record<string, string>; drop(): Promise<void> }> {
  if (!serverUrl) return { env: {}, drop: async () => {} };
  const name = `orders_test_${randomUUID().replaceAll('-', '')}`;
  const admin = new pg.Pool({ connectionString: serverUrl });
  await admin.query(`CREATE DATABASE ${name}`);
  const url = new URL(serverUrl);
  url.pathname = name;
  return {
    env: { DATABASE_URL: url.href },
    async drop() {
      // PostgreSQL refuses this while a connection is left open.
      await admin.query(`DROP DATABASE ${name}`).finally(() => admin.end());
    },
  };
}

export async function select(pool: Pool, sql: string): Promise<unknown[]> {
  const connection = await pool.connect();
  try {
    return (await connection.query(sql)).rows;
  } finally {
    connection.release();
  }
}

/** Reads the database as a later run of the service would find it. */
export async function readBack<Result>(env: Record<string, string>, read: (pool: Pool) => Promise<Result>) {
  await using app = await services.fork().override('env', env).start();
  return await read(app.resolve('pool'));
}

export async function storedReferences(pool: Pool): Promise<string[]> {
  const rows = z.array(z.object({ reference: z.string() })).parse(await select(pool, 'SELECT reference FROM orders'));
  return rows.map((row) => row.reference).sort();
}

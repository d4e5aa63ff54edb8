import { PGlite } from '@electric-sql/pglite';
import createKnex from 'knex';
import PostgresClient from 'knex/lib/dialects/postgres/index.js';

/** knex on an embedded PostgreSQL, with an empty table "orders". Its builders run their query on every `then`. */
export async function openKnex() {
  const db = await PGlite.create();
  await db.exec('CREATE TABLE orders (reference text)');
  class EmbeddedClient extends PostgresClient {
    _driver() {
      return {};
    }
    async acquireRawConnection() {
      return db;
    }
    async destroyRawConnection() {
      await db.close();
    }
    async _query(_connection, query) {
      const { rows } = await db.query(query.sql, query.bindings);
      return Object.assign(query, { response: { command: 'SELECT', rows } });
    }
  }
  return createKnex({ client: EmbeddedClient, version: '17', connection: {}, pool: { min: 0, max: 1 } });
}

import { PGlite } from '@electric-sql/pglite';
import { Mutex } from 'async-mutex';
import pg from 'pg';
import type { Logger } from 'pino';
import type { Config } from '../config.js';
import type { Pool } from './types.js';

export async function openPool({ config, logger }: { config: Config; logger: Logger }): Promise<Pool> {
  return config.DATABASE_URL ? serverPool(config, logger) : embeddedPool(config, logger);
}

function serverPool(config: Config, logger: Logger): Pool {
  const pool = new pg.Pool({
    connectionString: config.DATABASE_URL,
    max: config.POOL_SIZE,
    // Otherwise PostgreSQL doesn't notice a dropped connection while it waits for a lock, and finishes a waiting COMMIT.
    options: '-c client_connection_check_interval=100ms',
  });
  // Unheard, either event would end the process. The pool discards a lost connection by itself.
  pool.on('connect', (client) => client.on('error', (err) => logger.warn({ err }, 'connection lost')));
  pool.on('error', () => {});
  return {
    async connect() {
      const client = await pool.connect();
      return {
        query: (sql, params) => client.query(sql, params),
        release: () => client.release(),
        destroy: () => client.release(true),
      };
    },
    end: () => pool.end(),
  };
}

/** PGlite has one connection, so requests take turns: two at once would share a transaction. */
async function embeddedPool(config: Config, logger: Logger): Promise<Pool> {
  const db = await PGlite.create(config.PGLITE_DIR);
  const turn = new Mutex();
  return {
    async connect() {
      const release = await turn.acquire();
      const rollBack = () => db.query('ROLLBACK').catch((err) => logger.warn({ err }, 'rollback failed'));
      return { query: (sql, params) => db.query(sql, params), release, destroy: () => void rollBack().then(release) };
    },
    end: () => turn.runExclusive(() => db.close()),
  };
}

import { PGlite } from '@electric-sql/pglite';
import { Mutex } from 'async-mutex';
import pg from 'pg';
import type { Logger } from 'pino';
import type { Config } from '../config.js';
import type { Pool } from './types.js';

export async function openPool({ config, logger }: { config: Config; logger: Logger }): Promise<Pool> {
  return config.DATABASE_URL ? serverPool(config, logger) : embeddedPool(config);
}

function serverPool(config: Config, logger: Logger): Pool {
  const pool = new pg.Pool({ connectionString: config.DATABASE_URL, max: config.POOL_SIZE });
  // Unheard, either event would end the process. The pool discards a lost connection by itself.
  pool.on('connect', (client) => client.on('error', (err) => logger.warn({ err }, 'connection lost')));
  pool.on('error', () => {});
  return pool;
}

/** PGlite has one connection, so requests take turns: two at once would share a transaction. */
async function embeddedPool(config: Config): Promise<Pool> {
  const db = await PGlite.create(config.PGLITE_DIR);
  const turn = new Mutex();
  return {
    connect: async () => ({ release: await turn.acquire(), query: (sql, params) => db.query(sql, params) }),
    end: () => turn.runExclusive(() => db.close()),
  };
}

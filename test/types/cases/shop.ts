// What the cases share. They are compiled, never run. A statement under `// error: text` must fail with a message
// that holds the text, and every other statement must compile.
import { Container } from 'mortise-di';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` compiles only if the value's type is exactly `T`, so `any` doesn't pass. */
export declare function is<T>(): <V>(value: V, ...mismatch: Same<T, V> extends true ? [] : [never]) => void;
/** Stands for `await`, which CommonJS lacks at the top level. */
export declare function awaited<T>(promise: Promise<T>): T;

export interface Config {
  dbUrl: string;
}
export interface User {
  id: string;
}
export interface Db {
  query(sql: string): string[];
  end(): Promise<void>;
}
export declare class Mailer {
  constructor(config: Config);
  send(to: string): void;
}
export declare class OrderService {
  constructor(deps: { db: Db; mailer: Mailer; user: User });
  place(cart: string[]): number;
}
export declare class Invoice {
  constructor(id: string, mailer: Mailer);
  total: number;
}
export declare class Repo {
  constructor(deps: { db: Db });
  find(): string;
}
export declare class Audit {
  constructor(deps: { user: User });
  log(): void;
}
export declare class Report {
  constructor(deps: { repo: Repo; retries?: number });
  print(): void;
}
export declare function connect(url: string): Promise<Db>;
export declare const config: Config, user: User, db: Db;
export const fakeDb = { query: () => ['row'] };

export const wiring = new Container()
  .registerValue('config', config)
  .registerSingleton('db', async ({ config }) => connect(config.dbUrl), { dispose: (db) => db.end() })
  .registerSingleton('mailer', Mailer, ['config'])
  .declareScoped<{ user: User }>('user')
  .registerScoped('orders', OrderService)
  .registerFactory('invoiceFactory', ({ mailer }, id: string) => new Invoice(id, mailer));
export const app = awaited(wiring.start());

/** It lacks 'db'. */
export const reports = new Container()
  .registerSingleton('report', Report)
  .registerSingleton('repo', Repo)
  .registerValue('n', 1);

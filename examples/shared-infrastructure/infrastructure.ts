import { Container } from 'mortise-di';

export class Database {
  readonly rows: string[] = [];
  open = true;

  insert(row: string): void {
    if (!this.open) throw new Error('The database is closed.');
    this.rows.push(row);
  }

  dispose(): void {
    this.open = false;
  }
}

export const infrastructure = new Container().strict().registerSingleton('db', Database);

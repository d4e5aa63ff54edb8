import type { Config } from '../types.js';
import type { AuditLog } from './audit-log.js';
import type { Catalog } from './catalog.js';

export class UnavailableError extends Error {}

export class Loans {
  private readonly lent = new Set<string>();

  constructor(
    private readonly books: Catalog,
    private readonly log: AuditLog,
    private readonly config: Config,
  ) {}

  /** Gives the length of the loan, in days. */
  lend(title: string): number {
    if (!this.books.has(title) || this.lent.has(title)) throw new UnavailableError(`${title} isn't on the shelf.`);
    this.lent.add(title);
    this.log.record(`lent ${title}`);
    return this.config.loanDays;
  }
}

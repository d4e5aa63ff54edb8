import { Container } from 'mortise-di';
import type { Invoices } from './billing.js';
import type { Transaction } from './database.js';
import { storage } from './storage.js';

export class ProjectLimitReached extends Error {}

export class ProjectRepo {
  constructor(private readonly transaction: Transaction) {}

  add(name: string): void {
    this.transaction.insert('projects', name);
  }

  all(): string[] {
    return this.transaction.select('projects');
  }
}

export class Projects {
  constructor(
    private readonly repo: ProjectRepo,
    private readonly plan: { price: number; limit: number },
    private readonly invoices: Invoices,
  ) {}

  /** If the limit is reached, the request's transaction rolls the charge back. */
  create(name: string): void {
    const { price, limit } = this.plan;
    this.invoices.charge(name, price);
    if (this.repo.all().length >= limit) throw new ProjectLimitReached(`The plan allows ${limit} projects.`);
    this.repo.add(name);
  }

  list(): string[] {
    return this.repo.all();
  }
}

// The module needs `invoices`, and leaves it to its importer to provide them.
export const projects = new Container()
  .strict()
  .import(storage)
  .registerValue('plan', { price: 5, limit: 2 })
  .registerScoped('projectRepo', ProjectRepo, ['transaction'])
  .registerScoped('projects', Projects, ['projectRepo', 'plan', 'invoices']);

import { isolate } from 'mortise-di';
import { expect, it, vi } from 'vitest';
import { billing } from './billing.js';
import { ProjectLimitReached, projects } from './projects.js';
import { wiring } from './wiring.js';

it('charges for a new project', async () => {
  const { unit, mocks } = await isolate(wiring, 'projects', { mock: vi.fn });
  mocks.projectRepo.all.mockReturnValue([]);

  unit.create('website');

  expect(mocks.invoices.charge).toHaveBeenCalledExactlyOnceWith('website', 5);
  expect(mocks.projectRepo.add).toHaveBeenCalledExactlyOnceWith('website');
});

it('refuses a project beyond the limit', async () => {
  // A module can be tested alone: `invoices`, which it needs and doesn't register, is mocked too.
  const { unit, mocks } = await isolate(projects, 'projects', { mock: vi.fn });
  mocks.projectRepo.all.mockReturnValue(['website', 'blog']);

  expect(() => unit.create('shop')).toThrow(ProjectLimitReached);
  expect(mocks.projectRepo.add).not.toHaveBeenCalled();
});

it('writes an invoice line to the transaction', async () => {
  const { unit, mocks } = await isolate(billing, 'invoices', { mock: vi.fn, real: ['invoiceRepo'] });

  unit.charge('website', 5);

  expect(mocks.transaction.insert).toHaveBeenCalledExactlyOnceWith('invoices', 'website: 5 EUR');
});

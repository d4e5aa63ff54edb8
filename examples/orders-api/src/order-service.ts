import type { Logger } from 'pino';
import { z } from 'zod';
import type { Line, OrderStore } from './order-store.js';
import { Refusal } from './refusal.js';

export const newOrderSchema = z.object({
  reference: z.string().min(1).max(100),
  lines: z.array(z.object({ sku: z.string(), quantity: z.int().min(1).max(1000) })).min(1),
});

export type NewOrder = z.output<typeof newOrderSchema>;

export interface Order {
  id: string;
  lines: Line[];
  totalCents: number;
}

export class OrderService {
  private readonly store: OrderStore;
  private readonly logger: Logger;

  constructor({ store, logger }: { store: OrderStore; logger: Logger }) {
    this.store = store;
    this.logger = logger;
  }

  /** Throwing halfway is safe: the scope fails, and its transaction rolls back. */
  async place(order: NewOrder): Promise<Order> {
    const id = await this.store.addOrder(order.reference);
    const lines: Line[] = [];
    for (const { sku, quantity } of order.lines) {
      const priceCents = await this.store.priceOf(sku);
      if (priceCents === undefined) throw new Refusal(422, `No product has the SKU "${sku}".`);
      await this.store.addLine(id, { sku, quantity, priceCents });
      lines.push({ sku, quantity, priceCents });
    }
    this.logger.info({ reference: order.reference }, 'order written');
    return withTotal(id, lines);
  }

  async find(id: string): Promise<Order> {
    const lines = await this.store.linesOf(id);
    if (lines.length === 0) throw new Refusal(404, 'No order has that id.');
    return withTotal(id, lines);
  }
}

function withTotal(id: string, lines: Line[]): Order {
  return { id, lines, totalCents: lines.reduce((sum, line) => sum + line.quantity * line.priceCents, 0) };
}

import type { NewOrder } from '../../src/order-service.js';

export function orderOf(reference: string, ...skus: string[]): NewOrder {
  return { reference, lines: skus.map((sku) => ({ sku, quantity: 2 })) };
}

export function post(url: string, order: unknown, signal?: AbortSignal): Promise<Response> {
  const headers = { 'content-type': 'application/json' };
  return fetch(`${url}/orders`, { method: 'POST', headers, body: JSON.stringify(order), signal });
}

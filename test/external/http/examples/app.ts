import { AsyncLocalStorage } from 'node:async_hooks';
import { Container } from 'mortise-di';

/** What has been committed. */
export const stored: string[] = [];

class Orders {
  private readonly placed: string[] = [];
  private readonly requestId: string;

  constructor({ requestId }: { requestId: string }) {
    this.requestId = requestId;
  }

  async place(): Promise<{ id: string }> {
    this.placed.push(this.requestId);
    return { id: this.requestId };
  }

  async *lines(): AsyncGenerator<string> {
    yield (await this.place()).id;
    throw new Error('The export failed.');
  }

  exportAsCsv(): ReadableStream<Uint8Array> {
    return new ReadableStream({
      pull: async (controller) => {
        controller.enqueue(new TextEncoder().encode((await this.place()).id));
        controller.close();
      },
    });
  }

  commit(): void {
    stored.push(...this.placed);
  }
}

export const app = new Container({ context: new AsyncLocalStorage() })
  .declareScoped<{ requestId: string }>('requestId')
  .registerScoped('orders', Orders, { dispose: (orders, { failed }) => failed || orders.commit() });

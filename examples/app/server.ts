import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { UnknownItem } from './catalog.js';
import type { Config, Log } from './config.js';

export type Buy = (requestId: string, item: string) => Promise<string>;

/** Answers `POST /<item>` with a receipt. */
export class Server {
  private readonly http = createServer((request, response) => void this.answer(request, response));
  private readonly config: Config;
  private readonly buy: Buy;
  private readonly log: Log;
  private requests = 0;

  constructor({ config, buy, log }: { config: Config; buy: Buy; log: Log }) {
    this.config = config;
    this.buy = buy;
    this.log = log;
  }

  get url(): string {
    const address = this.http.address();
    if (address === null || typeof address === 'string') throw new Error('The server is not listening.');
    return `http://${address.address}:${address.port}`;
  }

  async listen(): Promise<void> {
    await once(this.http.listen(this.config.port, this.config.host), 'listening');
    this.log(`server: listening on ${this.url}`);
  }

  async close(): Promise<void> {
    await once(this.http.close(), 'close');
    this.log('server: stopped');
  }

  /** Lets `close()` end though a client never finishes its request. */
  dropConnections(): void {
    this.http.closeAllConnections();
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const requestId = `request-${++this.requests}`;
    try {
      const receipt = await this.buy(requestId, request.url?.slice(1) ?? '');
      response.writeHead(201).end(receipt);
    } catch (error) {
      if (error instanceof UnknownItem) return void response.writeHead(404).end(error.message);
      this.log(`${requestId}: ${String(error)}`);
      response.writeHead(500).end();
    }
  }
}

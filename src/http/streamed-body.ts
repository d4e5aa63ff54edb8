// The body that `scopes.stream` gives a `Response`: the scope lasts until its source has been read to the end.
import { byteLength, parseLength } from './headers.js';
import type { Failure, RequestScope } from './request-scope.js';

type Controller = ReadableStreamDefaultController<Uint8Array>;

export class StreamedBody {
  readonly stream: ReadableStream<Uint8Array>;
  /** The source has ended, failed or been cancelled. Middleware may get that far before the reply is known. */
  isOver = false;
  private readonly source: ReadableStreamDefaultReader<Uint8Array>;
  private controller: Controller | undefined = undefined;
  private bytesLeft = Infinity;
  private wasCancelled = false;
  /** Ends the scope. It is set once the body is known to be that of the reply. */
  private endScope: (() => Promise<Failure | undefined>) | undefined = undefined;

  constructor(
    private readonly scope: RequestScope,
    source: ReadableStream<Uint8Array>,
  ) {
    this.source = source.getReader();
    this.stream = new ReadableStream(
      {
        start: (controller) => void (this.controller = controller),
        pull: (controller) => scope.run(() => this.pull(controller)),
        cancel: (reason) => {
          this.wasCancelled = true;
          return this.cancel(reason);
        },
      },
      // Reads nothing ahead, so that a body which is thrown away hasn't been run.
      { highWaterMark: 0 },
    );
  }

  /** Whether `response` has this body, or one that is made from it, as by compression. */
  feeds(response: Response): boolean {
    return !this.isOver && response.body !== null && (response.body === this.stream || this.stream.locked);
  }

  /** From now on, the end of this body is the end of the scope. */
  becomeReply(response: Response, endScope: () => Promise<Failure | undefined>): void {
    this.bytesLeft = parseLength(response.headers.get('content-length'));
    this.endScope = endScope;
  }

  /** Stops the source. If this is the body of the reply, the scope fails. */
  async cancel(reason: unknown): Promise<void> {
    if (this.isOver) return;
    this.isOver = true;
    // Not awaited: a source that waits for its next event may never answer.
    this.source.cancel(reason).catch((error) => this.scope.report(error));
    if (!this.endScope) {
      // Some servers read the body of a reply to HEAD, and must find it empty.
      if (!this.wasCancelled) this.controller?.close();
      return;
    }
    const error = new Error('The body was cancelled before it was complete.', { cause: reason });
    this.scope.fail(error);
    this.breakOff(error);
    await this.endScope();
  }

  private async pull(controller: Controller): Promise<void> {
    // The chunk that reaches `Content-Length` would complete the reply, so it waits for the disposal.
    const lastChunks: Uint8Array[] = [];
    try {
      for (let next = await this.source.read(); !next.done; next = await this.source.read()) {
        if (this.isOver) break;
        if (this.bytesLeft !== Infinity) this.bytesLeft -= byteLength(next.value);
        if (this.bytesLeft > 0) return controller.enqueue(next.value);
        lastChunks.push(next.value);
      }
    } catch (error) {
      return this.onSourceError(error);
    }
    if (this.isOver) return;

    this.isOver = true;
    const failure = await this.endScope?.();
    if (failure) {
      this.scope.report(failure.error);
      return this.breakOff(failure.error);
    }
    if (this.wasCancelled) return;
    for (const chunk of lastChunks) controller.enqueue(chunk);
    controller.close();
  }

  private async onSourceError(error: unknown): Promise<void> {
    if (!this.isOver) {
      this.isOver = true;
      this.scope.fail(error);
      if (this.endScope) {
        this.scope.report(error);
        await this.endScope();
      }
    }
    this.breakOff(error);
  }

  private breakOff(error: unknown): void {
    this.controller?.error(error);
  }
}

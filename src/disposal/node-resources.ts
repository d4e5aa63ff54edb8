// Node's own `Symbol.asyncDispose` loses data or fails on some of its objects, so these are disposed with more care.
// They are recognised by their shape: this code imports nothing from Node, and runs on any host.
import { ASYNC_DISPOSE } from '../base/disposers.js';

interface Emitter {
  on(event: string, listener: () => void): unknown;
}

interface Writable extends Emitter {
  readonly _isStdio?: boolean;
  readonly _readableState?: { readonly readable?: boolean };
  readonly destroyed: boolean;
  readonly errored?: unknown;
  readonly writableEnded: boolean;
  readonly writableFinished: boolean;
  end(): unknown;
  destroy(): unknown;
}

interface Server extends Emitter {
  readonly listening: boolean;
  readonly _connections: number;
  /** Set when it begins to listen, and never cleared. */
  readonly _connectionKey?: string;
  close(): unknown;
}

/** `in` reads nothing, so it is safe on a proxy that throws on unknown names. */
function has(object: unknown, name: PropertyKey): boolean {
  try {
    return name in (object as object);
  } catch {
    return false;
  }
}

function isWritable(object: unknown): object is Writable {
  return (
    has(object, '_writableState') && has(object, 'writableFinished') && typeof (object as Writable).end === 'function'
  );
}

function isServer(object: unknown): object is Server {
  return has(object, '_connections') && has(object, 'listening') && typeof (object as Server)._connections === 'number';
}

/** Whether its disposer waits for its clients to go, which they may never do. Fastify keeps its server in `server`. */
export function waitsForClients(object: unknown): boolean {
  return (
    isServer(object) || (has(object, 'server') && isServer(Object.getOwnPropertyDescriptor(object, 'server')?.value))
  );
}

/** Whether the dispose method is Node's, and not that of a subclass, which knows best what to do. */
function hasNodeDisposer(object: object): boolean {
  let holder: object | null = object;
  while (holder && !Object.hasOwn(holder, ASYNC_DISPOSE)) holder = Object.getPrototypeOf(holder);
  const neighbours = ['cork', 'unpipe', 'getConnections', 'closeAllConnections', 'updateSettings'];
  return neighbours.some((name) => holder && Object.hasOwn(holder, name));
}

function isStandardOutput(stream: Writable): boolean {
  const { process } = globalThis as { process?: { stdout?: unknown; stderr?: unknown } };
  // A worker thread's streams lack the flag.
  return stream._isStdio === true || stream === process?.stdout || stream === process?.stderr;
}

function isWriteOnly({ _readableState }: Writable): boolean {
  return !_readableState || _readableState.readable === false;
}

function firstOf(emitter: Emitter, events: readonly string[]): Promise<void> {
  return new Promise((resolve) => events.forEach((event) => emitter.on(event, () => resolve())));
}

async function ignoring(code: string, dispose: () => unknown): Promise<void> {
  try {
    await dispose();
  } catch (error) {
    if ((error as { code?: unknown } | undefined)?.code !== code) throw error;
  }
}

async function disposeStream(stream: Writable, dispose: () => unknown): Promise<void> {
  if (isWriteOnly(stream) && !stream.destroyed && !stream.errored && !stream.writableFinished) {
    // Node's disposer destroys the stream with its buffer unwritten. It also reports an error that comes meanwhile.
    const flushed = firstOf(stream, ['finish', 'error', 'close']);
    if (!stream.writableEnded) stream.end();
    await flushed;
  }
  // That code only means that someone has destroyed the stream already.
  return ignoring('ERR_STREAM_PREMATURE_CLOSE', dispose);
}

function disposeServer(server: Server, dispose: () => unknown): unknown {
  if (server.listening || !hasNodeDisposer(server)) return ignoring('ERR_SERVER_NOT_RUNNING', dispose);
  // One that has never listened may be about to, and closing it prevents that.
  if (server._connectionKey === undefined) server.close();
  return server._connections > 0 ? firstOf(server, ['close']) : undefined;
}

/** Calls an object's `Symbol.asyncDispose` method, or does what that should have done. */
export function disposeWithCare(object: unknown): unknown {
  const dispose = (): unknown => (object as Record<symbol, () => unknown>)[ASYNC_DISPOSE]();
  if (isServer(object)) return disposeServer(object, dispose);
  if (!isWritable(object)) return dispose();
  if (isStandardOutput(object)) return undefined;
  return hasNodeDisposer(object) ? disposeStream(object, dispose) : dispose();
}

/** Ends a flush that has overrun its time, so that the stream isn't left open. */
export function abandonFlush(object: unknown): void {
  if (isWritable(object) && isWriteOnly(object)) object.destroy();
}

// Makes a Node response look sent while it is held back. Frameworks read `headersSent` and `writableEnded` to decide
// whether a request has been answered: if those were false, a request that a hook has refused would reach its handler.
import { isHttp2, type NodeRequest, type NodeResponse } from './connection.js';

const APPEARANCE = Symbol.for('mortise-di.http.appearance');

type Property = 'headersSent' | 'writableEnded';
type Disguised = NodeResponse & { [APPEARANCE]?: SentAppearance | null };

function overriding(property: Property): PropertyDescriptor {
  return {
    configurable: true,
    get(this: Disguised): boolean {
      return this[APPEARANCE]?.[property] || Reflect.get(Object.getPrototypeOf(this), property, this);
    },
  };
}

// All responses share these getters, and keep them: a getter for each, or a `delete`, would make V8 deoptimize them.
const HEADERS_SENT = overriding('headersSent');
const WRITABLE_ENDED = overriding('writableEnded');

/** Throws what Node does for a header that comes too late. */
export function refuseHeaders(): never {
  const error = new Error('Cannot change headers after they are sent to the client');
  throw Object.assign(error, { code: 'ERR_HTTP_HEADERS_SENT' });
}

/** From its construction until `remove`, the response looks as if its headers had gone out, and they can't change. */
export class SentAppearance {
  readonly headersSent = true;
  writableEnded = false;
  private readonly statusCode: number;
  /** HTTP/2 has none, and warns if it is read. */
  private readonly statusMessage: string | undefined;
  private readonly setHeader: NodeResponse['setHeader'];
  private readonly appendHeader: NodeResponse['appendHeader'];
  private readonly removeHeader: NodeResponse['removeHeader'];

  constructor(
    private readonly request: NodeRequest,
    private readonly response: Disguised,
  ) {
    this.statusCode = response.statusCode;
    this.statusMessage = isHttp2(request) ? undefined : response.statusMessage;
    this.setHeader = response.setHeader;
    this.appendHeader = response.appendHeader;
    this.removeHeader = response.removeHeader;
    if (response[APPEARANCE] === undefined) {
      Object.defineProperty(response, 'headersSent', HEADERS_SENT);
      Object.defineProperty(response, 'writableEnded', WRITABLE_ENDED);
    }
    response[APPEARANCE] = this;
    response.setHeader = response.appendHeader = response.removeHeader = refuseHeaders;
  }

  remove(): void {
    const { response, statusMessage } = this;
    response[APPEARANCE] = null;
    response.setHeader = this.setHeader;
    response.appendHeader = this.appendHeader;
    response.removeHeader = this.removeHeader;
    // A status that is set after the reply has no effect on a response that really was sent.
    response.statusCode = this.statusCode;
    if (!isHttp2(this.request) && response.statusMessage !== statusMessage)
      response.statusMessage = statusMessage ?? '';
  }
}

// What the adapters need to know about HTTP headers and bodies.

const SUCCESS_HEADERS = new Set([
  'accept-ranges',
  'age',
  'cache-control',
  'cdn-cache-control',
  'content-digest',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-length',
  'content-location',
  'content-range',
  'content-type',
  'etag',
  'expires',
  'last-modified',
  'location',
  'refresh',
  'set-cookie',
  'surrogate-control',
  'transfer-encoding',
]);

/** Whether a header belongs to a success, and so must not go out with the error that replaces it. CORS headers stay. */
export function belongsToSuccess(lowerCaseName: string): boolean {
  return SUCCESS_HEADERS.has(lowerCaseName);
}

/** Whether a reply is complete as soon as its headers have been sent. */
export function hasNoBody(method: string | undefined, status: number): boolean {
  return method === 'HEAD' || status === 204 || status === 205 || status === 304;
}

/** The value of a `Content-Length` header; `Infinity` if there is none. */
export function parseLength(header: unknown): number {
  const length = header === undefined || header === null ? NaN : Number(header);
  return Number.isNaN(length) ? Infinity : length;
}

/** How many bytes a chunk has once it is encoded. `encoding` is any name that Node's streams take. */
export function byteLength(chunk: string | ArrayBufferView, encoding?: unknown): number {
  if (typeof chunk !== 'string') return chunk.byteLength;
  switch (typeof encoding === 'string' ? encoding.toLowerCase().replace('-', '') : 'utf8') {
    case 'ascii':
    case 'binary':
    case 'latin1':
      return chunk.length;
    case 'ucs2':
    case 'utf16le':
      return chunk.length * 2;
    case 'hex':
      return Math.floor(chunk.length / 2);
    case 'base64':
    case 'base64url':
      return Math.floor((chunk.replace(/[\s=]/g, '').length * 3) / 4);
    default:
      return new TextEncoder().encode(chunk).length;
  }
}

/** The headers that `writeHead` was given, as an object, a list of pairs or a flat list. */
export function headersByName(headers: unknown): Record<string, unknown> {
  if (!Array.isArray(headers)) return (headers ?? {}) as Record<string, unknown>;
  const flat: unknown[] = Array.isArray(headers[0]) ? headers.flat() : headers;
  const byName: Record<string, unknown> = Object.create(null);
  for (let i = 0; i < flat.length; i += 2) {
    const name = String(flat[i]).toLowerCase();
    byName[name] = name in byName ? [byName[name], flat[i + 1]].flat() : flat[i + 1];
  }
  return byName;
}

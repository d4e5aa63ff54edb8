// `isolate`: builds one service in a fork, with a mock for each service that it needs.

export function isolateService(_container: unknown, _key: unknown, _options: unknown): Promise<unknown> {
  return Promise.reject(new Error('isolate is not built yet.'));
}

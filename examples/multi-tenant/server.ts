import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { requestScopes } from 'mortise-di/http';
import type { DatabaseServer } from './database.js';
import { ProjectLimitReached } from './projects.js';
import type { App, Tenants } from './tenants.js';

type Deps = { container: App; tenants: Tenants; database: DatabaseServer; onError: (error: unknown) => void };

/** A real app would take the tenant from the caller's credentials, not from the path. */
function parsePath(request: IncomingMessage): { tenant: string; project: string } {
  const [, tenant = '', project = ''] = (request.url ?? '').split('/');
  return { tenant, project };
}

/** `POST /<tenant>/<project>` creates a project, and `GET /<tenant>` lists projects and invoices. */
export function createApiServer({ container, tenants, database, onError }: Deps): Server {
  const scopes = requestScopes(container, {
    parent: (request: IncomingMessage) => tenants.scopeOf(parsePath(request).tenant),
    onError,
  });

  const answer = scopes.node(async (request: IncomingMessage, response: ServerResponse) => {
    const [projects, invoices] = await scopes.of(request).resolveAsync(['projects', 'invoices']);
    try {
      if (request.method === 'POST') projects.create(parsePath(request).project);
      response.end(JSON.stringify({ projects: projects.list(), invoices: invoices.list() }));
    } catch (error) {
      if (!(error instanceof ProjectLimitReached)) throw error;
      // A status of 400 or above fails the request's scope.
      response.writeHead(402).end(error.message);
    }
  });

  return createServer((request, response) => {
    // Checked first, so that a made-up name doesn't get a scope.
    if (database.has(parsePath(request).tenant)) void answer(request, response);
    else response.writeHead(404).end('There is no such tenant.');
  });
}

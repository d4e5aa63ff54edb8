import type { Started } from 'mortise-di';
import type { DatabaseServer } from './database.js';
import type { services } from './services.js';

export type App = Started<typeof services>;

/** The pool is a singleton of the tenant's scope: its requests share it, and it is closed with the scope. */
function openTenantScope(app: App, tenant: string) {
  return app.createScope().registerSingleton('pool', (database: DatabaseServer) => database.connect(tenant), {
    inject: ['database'],
    dispose: (pool) => pool.end(),
  });
}

type Tenant = { scope: ReturnType<typeof openTenantScope>; idleTimer: NodeJS.Timeout };

/** Keeps one scope for each active tenant, and disposes it when the tenant has been idle for a while. */
export class Tenants {
  private readonly active = new Map<string, Tenant>();

  constructor(
    private readonly app: App,
    private readonly config: { idleMs: number },
    private readonly onError: (error: unknown) => void,
  ) {}

  /** The scope to open the tenant's requests from. Each call postpones its disposal. */
  scopeOf(name: string): Tenant['scope'] {
    const known = this.active.get(name);
    clearTimeout(known?.idleTimer);
    const scope = known?.scope ?? openTenantScope(this.app, name);
    const idleTimer = setTimeout(() => {
      // The disposal waits for requests that are still running. A request that comes meanwhile gets a new scope.
      this.active.delete(name);
      scope.dispose().catch(this.onError);
    }, this.config.idleMs);
    this.active.set(name, { scope, idleTimer });
    return scope;
  }

  /** At shutdown the app disposes the scopes itself, which leaves only the timers. */
  dispose(): void {
    for (const { idleTimer } of this.active.values()) clearTimeout(idleTimer);
  }
}

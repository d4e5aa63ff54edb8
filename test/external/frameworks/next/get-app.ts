import type { Started } from 'mortise-di';
import { wiring } from './wiring';

const shared = globalThis as { mortiseApp?: Promise<Started<typeof wiring>> };

export function getApp() {
  return (shared.mortiseApp ??= wiring.start({ timeout: 30_000 }).catch((error) => {
    shared.mortiseApp = undefined; // The next request tries again.
    throw error;
  }));
}

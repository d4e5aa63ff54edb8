import type { ScopeOf, Started } from 'mortise-di';
import { type Context, createContext, use } from 'react';
import type { wiring } from './wiring';

export const AppContext = createContext<Started<typeof wiring> | null>(null);
export const RoomContext = createContext<ScopeOf<typeof wiring> | null>(null);

export function useContainer<T>(context: Context<T | null>): T {
  const container = use(context);
  if (!container) throw new Error('This component is outside the provider of its container.');
  return container;
}

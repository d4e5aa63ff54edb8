import type { ScopeOf } from 'mortise-di';
import { type ReactNode, useEffect, useState } from 'react';
import { AppContext, RoomContext, useContainer } from './contexts';
import type { wiring } from './wiring';

export function Room({ room, children }: { room: string; children: ReactNode }) {
  const app = useContainer(AppContext);
  const [scope, setScope] = useState<ScopeOf<typeof wiring>>();

  useEffect(() => {
    const opened = app.createScope({ room });
    setScope(opened);
    return () => {
      setScope(undefined);
      opened.dispose().catch(reportError);
    };
  }, [app, room]);

  return scope && <RoomContext value={scope}>{children}</RoomContext>;
}

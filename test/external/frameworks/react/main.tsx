import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { AppContext } from './contexts';
import { Page } from './page';
import { wiring } from './wiring';

const app = await wiring.fork().start();

const root = createRoot(document.getElementById('root')!);
root.render(
  <StrictMode>
    <AppContext value={app}>
      <Page />
    </AppContext>
  </StrictMode>,
);

if (import.meta.hot) {
  import.meta.hot.accept();
  import.meta.hot.dispose(async () => {
    root.unmount();
    await app.dispose();
  });
}

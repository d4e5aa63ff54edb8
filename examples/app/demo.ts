import { readFile, rm } from 'node:fs/promises';
import { wiring } from './wiring.js';

async function order(url: string, item: string): Promise<string> {
  const response = await fetch(`${url}/${item}`, { method: 'POST' });
  return `POST /${item} -> ${response.status} ${await response.text()}`;
}

/** Starts the app, sends it three requests at once, and shuts it down. */
export async function runDemo(): Promise<void> {
  // Checks the whole graph and opens the journal.
  const app = await wiring.start();
  const { config, server } = app.export();
  try {
    await server.listen();
    const replies = await Promise.all(['chisel', 'anvil', 'mallet'].map((item) => order(server.url, item)));
    console.log(replies.join('\n'));
    console.log(`The journal holds:\n${(await readFile(config.journalPath, 'utf8')).trimEnd()}`);
  } finally {
    // Stops the server, waits for running requests, then closes the journal.
    await app.dispose();
    await rm(config.journalPath);
  }
}

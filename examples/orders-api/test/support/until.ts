import { setTimeout } from 'node:timers/promises';

export async function until(condition: () => unknown): Promise<void> {
  const deadline = Date.now() + 90_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Still false: ${condition}`);
    await setTimeout(5);
  }
}

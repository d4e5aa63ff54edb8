/** Plays a customer, and tells what the shop answered. */
export async function order(url: string, item: string): Promise<string> {
  const response = await fetch(`${url}/${item}`, { method: 'POST' });
  return `POST /${item} -> ${response.status} ${await response.text()}`;
}

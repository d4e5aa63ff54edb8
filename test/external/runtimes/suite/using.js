// A file of its own, because Node 20 can't parse it.
export async function use(container) {
  await using held = container;
  return held.size;
}

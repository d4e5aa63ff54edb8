export interface Catalog {
  has(title: string): boolean;
}

/** A default-exported function is a service too, named after its file. It may be async. */
export default async function loadCatalog(): Promise<Catalog> {
  return new Set(['Frankenstein', 'Middlemarch']);
}

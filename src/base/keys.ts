export type Class = abstract new (...args: never) => unknown;
export type Key = string | symbol | Class;

export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** Judged by the depth of its prototype chain, so that an object from another realm counts. */
export function isPlainObject(value: unknown): value is Record<PropertyKey, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Arrows, methods, async and bound functions have no prototype. Any other function may be a compiled class. */
export function isClass(value: unknown): value is Class {
  return typeof value === 'function' && value.prototype !== undefined;
}

export function isKey(value: unknown): value is Key {
  return typeof value === 'string' ? value !== '' : typeof value === 'symbol' || isClass(value);
}

/** Empty for an anonymous class, and for one whose `name` is a static member of its own. */
export function className(target: { name: unknown }): string {
  return typeof target.name === 'string' ? target.name : '';
}

export function nameOf(key: Key): string {
  return typeof key === 'function' ? className(key) || 'anonymous' : String(key);
}

// V8 loads its Unicode tables when it parses a `\p` in a literal, which would slow every import of the package.
let leadingCapitals: RegExp | undefined;

function capitals(): RegExp {
  return (leadingCapitals ??= new RegExp('^\\p{Lu}+(?!\\p{Ll})|^\\p{Lu}', 'u'));
}

export function isCapitalised(name: string): boolean {
  return capitals().test(name);
}

/** `UserRepo` gives `userRepo`, `HTTPClient` gives `httpClient` and `DB` gives `db`. */
export function lowerCamel(name: string): string {
  return name.replace(capitals(), (head) => head.toLowerCase());
}

/** The `Container` class of either build of the package has this as its own property. */
export const CONTAINER_CLASS = /* @__PURE__ */ Symbol.for('mortise-di.class');

export function isContainerKey(key: Key): boolean {
  return key === 'container' || (typeof key === 'function' && Object.hasOwn(key, CONTAINER_CLASS));
}

/** The names that a class key also answers to, the lower-camel one first. */
export function derivedNames(key: Key): string[] {
  const name = typeof key === 'function' ? className(key) : '';
  return name ? [...new Set([lowerCamel(name), name])] : [];
}

/** A key and its derived names. */
export function spellings(key: Key): Key[] {
  return [key, ...derivedNames(key)];
}

/** A plain object of these entries. Assigning `__proto__` would set the prototype instead of a property. */
export function record(names: readonly (string | symbol)[], values: readonly unknown[]): Record<PropertyKey, unknown> {
  let object: Record<PropertyKey, unknown> = {};
  for (let i = 0; i < names.length; i++) {
    const name = names[i];
    if (name === '__proto__') object = { ...object, [name]: values[i] };
    else object[name] = values[i];
  }
  return object;
}

// What the steps of `mortise wire` hand to each other.
import type ts from 'typescript';

export interface WireOptions {
  globs: string[];
  out: string;
  base?: string;
  project?: string;
  scoped?: string[];
  init?: string;
  dispose?: string;
  check?: boolean;
  watch?: boolean;
}

/** An error, or a note, about one place in the source. */
export interface Finding {
  at: ts.Node;
  message: string;
  /** What to do about it. */
  remedy?: string;
  /** The line that the remedy adds to the base. */
  line?: string;
}

/** An export that a file offers under `name`, which is `default` for its default export. */
export interface Export {
  file: string;
  name: string;
}

/** A parameter, or one property of a parameter that is taken by its properties. */
export interface Slot {
  /** Undefined for a parameter that is destructured as an array. */
  name: string | undefined;
  type: ts.Type;
  optional: boolean;
  at: ts.Node;
  /** What a decorator asks for: a key, or the symbol of a class. */
  requested?: string | ts.Symbol;
  /** Decorated with a symbol, which may have meant another service than the one that the rules choose. */
  hasSymbol?: boolean;
}

export interface Parameter extends Slot {
  properties?: (Slot & { name: string })[];
}

/** An exported class or function that becomes a service. */
export interface Provider {
  key: string;
  exported: Export;
  /** The name to import it by, unless that is taken. */
  name: string;
  symbol: ts.Symbol;
  at: ts.Node;
  isClass: boolean;
  hasStaticMembers: boolean;
  /** The type of the service. */
  type: ts.Type;
  signatures: readonly ts.Signature[];
}

export interface Need {
  key: string;
  /** `lazy` needs can't close a cycle. `ambient` ones can't either, nor do they make their consumer scoped. */
  how: 'direct' | 'lazy' | 'ambient';
}

/** A key of the wiring, be it scanned or from the base. */
export interface Service {
  key: string;
  /** Undefined for an alias that gives whatever its target does. */
  type: ts.Type | undefined;
  aliasOf?: string;
  /** `inferred` for a scanned service. */
  lifetime: 'singleton' | 'scoped' | 'transient' | 'scopeValue' | 'inferred';
  isScanned?: boolean;
  needs: Need[];
  at: ts.Node;
}

/** One entry of an inject list: a key, an object of keys, or nothing for a parameter that is left empty. */
export type Argument = string | Map<string, string> | undefined;

/** One `register*` call of the output. */
export interface Registration {
  provider: Provider;
  scoped: boolean;
  /** Undefined if the provider needs no inject list. */
  inject: Argument[] | undefined;
  parameters: Parameter[];
  checkNames: boolean;
  /** The calls of the hooks, such as `.close()`. */
  init: string | undefined;
  dispose: string | undefined;
}

/** What a function's source text says about how to call it. */
export interface Signature {
  /**
   * `class`: class syntax. `function`: a plain `function`, which may be a constructor. `callable`: an arrow, method,
   * generator or async function. `native`: a built-in. `hidden`: nameless native code, so a bound function or a proxy.
   */
  readonly form: 'class' | 'function' | 'callable' | 'native' | 'hidden';
  /** Declared `async`, and not a generator. */
  readonly async: boolean;
  /** Of the function, or of the class's own constructor; `undefined` where they can't be read with certainty. */
  readonly parameters: readonly Parameter[] | undefined;
  /** A class with no constructor, or one that does nothing with its arguments but hand them all to `super`. */
  readonly forwards: boolean;
  /** Whether the function may reach its arguments other than through its parameters. */
  readonly usesArguments: boolean;
  /** A constructor that hands `arguments`, or the first of them, to `super`, whatever else it does with them. */
  readonly passesArguments?: boolean;
  /** The default of a first parameter that is a plain name. `primitive`: surely a number, a string or a boolean. */
  readonly firstDefault?: 'primitive' | 'other';
}

export interface Parameter {
  /** The identifier, unless the parameter is destructured. */
  readonly name: string | undefined;
  /** `...args`. */
  readonly rest: boolean;
  /** Set for an object pattern. */
  readonly pattern: Pattern | undefined;
}

export interface Pattern {
  /** The properties read, in source order, each once. A name is optional when every mention of it has a default. */
  readonly names: readonly { readonly name: string; readonly optional: boolean }[];
  /** `{ a, ...others }`. */
  readonly rest: boolean;
  /** It has a key that can't be told from the text, such as a computed one, so `names` is not the whole list. */
  readonly partial: boolean;
}

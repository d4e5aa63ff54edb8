// `register(definitions)`: the three lifetimes, as data.
import type { Lifetime, Outcome } from '../base/public-types.js';
import type { Key, Name, Say } from './dependencies.js';
import type { Known } from './graph.js';
import type { HostSignal } from './lifecycle.js';
import type { AnyFunction, Column, Fixed, Inferring } from './logic.js';
import type { Unless, UnlessAny, WithoutFacts } from './messages.js';
import type { Misuse } from './misuse.js';
import type { Completing, Handed, Inject, Schema, SingletonOptions } from './options.js';
import type { Hook, Provider } from './providers.js';
import type { Kept, KindIn, ServiceEntry } from './registering.js';
import type { Retyped } from './self.js';
import type { Deps } from './services.js';
import type { IsStrict } from './state.js';
import type { StrictMisuse } from './strict.js';

/** What a definition has besides the options of its lifetime. */
export interface Naming<K, P, L> {
  /**
   * The key. Without one the provider must be a class, which is its own key.
   * @example
   * container.register({ key: 'mailer', provider: Mailer });
   */
  key?: K;
  /**
   * The class or function that builds the service.
   * @example
   * container.register({ provider: Mailer, inject: ['config'] });
   */
  provider: P;
  /**
   * 'singleton' if left out.
   * @example
   * container.register({ key: 'orders', provider: OrderService, lifetime: 'scoped' });
   */
  lifetime?: L | undefined;
}

/** As a method, it also takes a hook whose annotation is narrower than what the compiler knows of the service. */
type LooseHook<T, Rest extends unknown[]> = { hook(service: T, ...rest: Rest): unknown }['hook'];

/**
 * A registration as data, for `register`. A list of this type hides its keys from the compiler; to keep them, write
 * the list in the call.
 * @example
 * const definitions: Definition[] = [{ provider: Clock }, { key: 'orders', provider: Orders, lifetime: 'scoped' }];
 */
export interface Definition
  extends
    Naming<Key, Provider<unknown, never, Lifetime, {}>, Lifetime>,
    Omit<
      SingletonOptions<unknown, Inject, Hook<unknown, never, Lifetime, unknown>, Schema, boolean, boolean>,
      'dispose' | 'start' | 'stop' | 'abort'
    > {
  dispose?: false | LooseHook<unknown, [outcome: Outcome]> | undefined;
  start?: LooseHook<unknown, [context: { signal: HostSignal }]> | undefined;
  stop?: LooseHook<unknown, []> | undefined;
  abort?: LooseHook<unknown, []> | undefined;
}

/** A lifetime that was widened to `string` in a variable is accepted, and not followed. */
export type AnyLifetime = Lifetime | (string & {});
export type LifetimeOf<L> = [L] extends [never] ? 'singleton' : string extends L ? 'local' : L;
export type KeyOrClass<K, P> = [K] extends [never] ? P : K;

/** What is wrong with the definition is reported at its provider. */
export type OneDefinition<D, G, S, K, P, L, I, Init, O extends Schema, Replace, Async> = Naming<
  K,
  UnlessAny<DefinitionMisuse<D, G, S, K, P, L, I, Init, O, Replace, Async>, P>,
  L
> &
  SingletonOptions<Handed<P, O, Async>, I | Completing<Known<D, G>>, Init, O, Replace, Async>;

type DefinitionMisuse<D, G, S, K, P, L, I, Init, O extends Schema, Replace, Async> =
  | Misuse<D, KeyOrClass<K, P>, P, I, Init, O, Async>
  | StrictMisuse<G, S, KeyOrClass<K, P>, P, I, Replace>
  | (LifetimeOf<L> extends Lifetime | 'local' ? never : `the lifetime of ${Say<KeyOrClass<K, P>>} is unknown`);

/** A definition in a list. Its neighbours have no types yet, so an inline function is offered any name. */
export interface ListedDefinition<D, G, P> extends Omit<
  Definition,
  'provider' | 'lifetime' | 'init' | 'start' | 'stop' | 'abort' | 'dispose'
> {
  provider: P & Fixed<((deps: AnyDeps<D, G>, ...list: unknown[]) => unknown) | AnyFunction>;
  lifetime?: AnyLifetime | undefined;
  init?: Fixed<((service: ListedService<P>, deps: AnyDeps<D, G>) => unknown) | AnyFunction> | undefined;
  start?: LooseHook<ListedService<P>, [context: { signal: HostSignal }]> | undefined;
  stop?: LooseHook<ListedService<P>, []> | undefined;
  abort?: LooseHook<ListedService<P>, []> | undefined;
  dispose?: false | LooseHook<ListedService<P>, [outcome: Outcome]> | undefined;
}
type AnyDeps<D, G> = Deps<D, G, Lifetime> & Record<string, unknown>;
type ListedService<P> = Fixed<unknown extends P ? unknown : Handed<P, Schema>>;

type Field<Def, N, Else> = N extends keyof Def ? ([Def[N]] extends [undefined] ? Else : NonNullable<Def[N]>) : Else;
type SchemaOf<Def> = Extract<Field<Def, 'schema', Schema>, Schema>;
type InjectOf<Def> = Field<Def, 'inject', {}>;
type InitOf<Def> = Field<Def, 'init', AnyFunction>;
type KeyOfDefinition<Def> = Field<Def, 'key', Column<Def, 'provider'>>;

/** `Defs` is the list as it was written. `Providers` is inferred apart, and sooner, to type the hooks. */
export type DefinitionList<D, G, S, Defs extends readonly unknown[], Providers> =
  | Unless<
      WithoutFacts<ListProblems<D, G, S, Defs[number]> | RepeatedInList<S, Defs>>,
      { [N in keyof Providers]: ListedDefinition<D, G, Providers[N]> }
    >
  | Inferring<Defs>;

type ListProblems<D, G, S, Def> = Def extends { provider: infer P }
  ? DefinitionMisuse<
      D,
      G,
      S,
      Field<Def, 'key', never>,
      P,
      Field<Def, 'lifetime', never>,
      InjectOf<Def>,
      InitOf<Def>,
      SchemaOf<Def>,
      Field<Def, 'replace', false>,
      Field<Def, 'async', true>
    >
  : never;

/** Under `strict()`, the names that the list itself registers twice. */
type RepeatedInList<S, Defs> = IsStrict<S> extends true ? Repeated<Defs, never, never> : never;
type Repeated<Defs, Seen, Twice> = Defs extends readonly [infer Def, ...infer Later]
  ? Repeated<
      Later,
      Seen | Name<Field<Def, 'key', never>>,
      Twice | (true extends Field<Def, 'replace', false> ? never : Extract<Field<Def, 'key', never>, Seen>)
    >
  : `${Say<Twice>} is in the list twice`;

type Entries<D, S, Def> = Def extends { provider: infer P }
  ? ServiceEntry<
      D,
      S,
      LifetimeOf<Field<Def, 'lifetime', never>>,
      KeyOfDefinition<Def>,
      P,
      InjectOf<Def>,
      InitOf<Def>,
      SchemaOf<Def>,
      Field<Def, 'async', true>
    >
  : never;

export type WithDefinitions<C, D, G, S, Def> = Retyped<
  C,
  D,
  Kept<G, Extract<KeyOfEach<Def>, Column<G, 'name'>>, false> | Entries<D, S, Def>,
  S
>;
type KeyOfEach<Def> = Def extends unknown ? KeyOfDefinition<Def> : never;
export type DefinitionKind<S, L> = KindIn<S, LifetimeOf<L>>;

// Private services. When a module is imported, each of its private registrations gets a key that nobody else can name,
// and the module's own needs are rewritten to those keys. After that they are ordinary registrations.
import { NO_OPTIONS } from '../base/arguments.js';
import { type Dependency, substituteKeys } from '../base/dependency.js';
import { createPrivateKey, isContainerKey, type Key, type ModuleIdentity } from '../base/keys.js';
import type { Injectable, KeyTranslator } from '../providers/injectable.js';
import type { Edit } from './edits.js';
import { createRegistration, type Registration, revised } from './registration.js';

/** The same key for every fork of a module and every import of it, so that a module that arrives twice is there once. */
export function privateKeyOf(module: ModuleIdentity, key: Key): Key {
  let privateKey = module.privateKeys.get(key);
  if (!privateKey) module.privateKeys.set(key, (privateKey = createPrivateKey(module, key)));
  return privateKey;
}

/** What the names that a module writes mean in its importers. */
export class ModuleKeys implements KeyTranslator {
  private readonly byName = new Map<Key, Key>();
  /** The module's own keys for its private services, in registration order. */
  readonly ownKeys: Key[] = [];
  private readonly containerKey: Key;

  constructor(private readonly module: ModuleIdentity) {
    // The module's `container` is a view that translates keys in the same way.
    this.containerKey = this.builtIn('container', 'container', this);
  }

  /** Makes `name` mean the private service that the module registered as `key`. */
  add(name: Key, key: Key): void {
    this.byName.set(name, privateKeyOf(this.module, key));
    if (name === key) this.ownKeys.push(key);
  }

  /** Several of the module's classes answer to `name`. */
  addAmbiguous(name: Key): void {
    this.byName.set(name, this.builtIn(name, 'ambiguous'));
  }

  isPrivate(name: Key): boolean {
    return this.byName.has(name);
  }

  translate(key: Key): Key {
    return this.byName.get(key) ?? (isContainerKey(key) ? this.containerKey : key);
  }

  translateDependency(dependency: Dependency): Dependency {
    return substituteKeys(dependency, (key) => this.translate(key));
  }

  translateInjectable(injectable: Injectable): Injectable {
    const needs = injectable.needs.map((need) => this.translateDependency(need));
    return { ...injectable, needs, moduleKeys: this };
  }

  translateRegistration(registration: Registration): Registration {
    const { key, provider, init } = registration;
    return revised(registration, {
      key: this.byName.get(key) ?? key,
      provider: provider && this.translateInjectable(provider),
      init: init && this.translateInjectable(init),
    });
  }

  translateEdit(edit: Edit): Edit {
    if (edit.kind !== 'redirects') return { ...edit, injectable: this.translateInjectable(edit.injectable) };
    const entries = [...edit.redirects].map(([name, target]) => [name, this.translateDependency(target)] as const);
    return { ...edit, redirects: new Map(entries) };
  }

  /** A private key that needs no registering: it carries its registration with it. */
  private builtIn(name: Key, kind: 'container' | 'ambiguous', value?: unknown): Key {
    const key = createPrivateKey(this.module, name);
    return Object.assign(key, { registration: createRegistration(key, kind, 'transient', NO_OPTIONS, value) });
  }
}

import { derivedNames, type Key } from '../base/keys.js';
import { append, NONE } from '../base/lists.js';
import { NO_OPTIONS } from '../base/options.js';
import type { Interceptor, StepEvent } from '../base/public-types.js';
import { BorrowedObjects } from './borrowed-objects.js';
import { needsOfEdit, type Edit } from './edits.js';
import { createRegistration, type Registration } from './registration.js';

export type Observer = (event: StepEvent) => unknown;

/** What one container was told. It knows nothing of parents or instances. A new field must be copied in `fork`. */
export class Registry {
  overrides: Map<Key, Registration> | undefined = undefined;
  /** By registration rather than key, so that they go when their registration does. */
  edits: Map<Registration, readonly Edit[]> | undefined = undefined;
  interceptors: readonly Interceptor[] = NONE;
  observers: readonly Observer[] = NONE;
  isStrict = false;
  /** The class keys that answer to each derived name; made when first needed. */
  private classesByName: Map<Key, Key[]> | undefined = undefined;
  /** A fork shares `registrations` and their indexes until either side writes, so forking costs the same at any size. */
  private isShared = false;

  constructor(
    private readonly isRoot: boolean,
    public registrations = new Map<Key, Registration>(),
    public borrowed = new BorrowedObjects(isRoot),
  ) {}

  /** The registration of a key, or of the class that answers to it. */
  get(key: Key): Registration | undefined {
    const explicit = this.registrations.get(key);
    if (explicit || typeof key !== 'string') return explicit;
    if (!this.classesByName) {
      this.classesByName = new Map();
      for (const each of this.registrations.keys()) this.indexClass(each);
    }
    const classes = this.classesByName.get(key);
    if (!classes) return undefined;
    if (classes.length > 1) return createRegistration(key, 'ambiguous', 'transient', NO_OPTIONS);
    return this.registrations.get(classes[0]);
  }

  /** `isNew` says that the key is known not to be registered, which spares a look-up. */
  set(registration: Registration, isNew: boolean): void {
    const { key, kind, provider, options } = registration;
    if (this.isShared) this.unshare();
    const replaced = isNew ? undefined : this.registrations.get(key);
    if (replaced) this.forget(replaced);
    else this.indexClass(key);
    this.registrations.set(key, registration);
    if (kind === 'value') this.borrowed.addObject(registration.value);
    // A registration has literals only in an inject list or map, and searching the others would slow every call.
    else if (provider?.takes === 'list' || options.inject) this.borrowed.countLiterals(registration.needs, 1);
  }

  delete(key: Key): void {
    if (this.isShared) this.unshare();
    const removed = this.registrations.get(key);
    if (removed) this.forget(removed);
    this.registrations.delete(key);
    this.classesByName = undefined;
  }

  /** Removes every registration, override and edit. Interceptors and observers stay. */
  clear(): void {
    this.registrations = new Map();
    this.overrides = this.edits = this.classesByName = undefined;
    this.isShared = false;
    this.borrowed.unmarkAll();
    this.borrowed = new BorrowedObjects(this.isRoot);
  }

  addEdits(registration: Registration, edits: readonly Edit[]): void {
    (this.edits ??= new Map()).set(registration, [...(this.edits.get(registration) ?? NONE), ...edits]);
    this.borrowed.countLiterals(edits.flatMap(needsOfEdit), 1);
  }

  /** The key must not be overridden already. */
  addOverride(override: Registration): void {
    (this.overrides ??= new Map()).set(override.key, override);
    this.borrowed.addObject(override.value);
  }

  deleteOverride(key: Key): void {
    const override = this.overrides?.get(key);
    if (override) this.borrowed.removeObject(override.value);
    this.overrides?.delete(key);
  }

  copy(): Registry {
    const copy = new Registry(this.isRoot, this.registrations, this.borrowed.copy());
    copy.isShared = this.isShared = true;
    copy.classesByName = this.classesByName;
    copy.overrides = this.overrides && new Map(this.overrides);
    copy.edits = this.edits && new Map(this.edits);
    copy.interceptors = this.interceptors;
    copy.observers = this.observers;
    copy.isStrict = this.isStrict;
    return copy;
  }

  /** Removes what came with a registration that is leaving. */
  private forget(registration: Registration): void {
    const editNeeds = this.edits?.get(registration)?.flatMap(needsOfEdit) ?? NONE;
    this.edits?.delete(registration);
    if (registration.kind === 'value') this.borrowed.removeObject(registration.value);
    this.borrowed.countLiterals([...registration.needs, ...editNeeds], -1);
  }

  private unshare(): void {
    this.registrations = new Map(this.registrations);
    this.classesByName = undefined;
    this.isShared = false;
  }

  private indexClass(key: Key): void {
    if (typeof key !== 'function' || !this.classesByName) return;
    for (const name of derivedNames(key)) append(this.classesByName, name, key);
  }
}

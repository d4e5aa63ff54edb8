import { declaredNeeds } from '../scenario';

// In an importer, the reference renames a private key to `<module name>#<number>/<key>`, and points the needs that its
// module wrote at that name. Nothing else in the reference knows of modules.

let modulesMade = 0;

/** What makes two containers the same module: it is made by the first `expose`, and forks share it. */
export const newModuleId = (name) => `${name}#${++modulesMade}`;

export const isPrivate = (key) => key.includes('/');

/** The key as its module wrote it. */
export const writtenKey = (key) => key.slice(key.indexOf('/') + 1);

/** The key as `graph()` and observers show it. */
export const shownKey = (key) => key.replace(/#\d+/, '');

/** What an importer calls the key that `module` calls `key`. */
export function importedKey(module, key) {
  const registration = module.registrations.get(key);
  const hidden =
    module.id && registration?.isOwn && registration.spec.kind !== 'scopeValue' && !module.exposed.has(key);
  return hidden ? `${module.id}/${key}` : key;
}

/** The registrations that `import(module)` brings, each with its decorators. */
export function exportsOf(module) {
  const rename = (need) => (need.form === 'tagged' ? need : { ...need, key: importedKey(module, need.key) });
  const copy = (part) => ({ ...part, needs: part.isOwn ? part.needs.map(rename) : part.needs, isOwn: false });
  return [...module.registrations.values()].map((registration) => ({
    registration: { ...copy(registration), key: importedKey(module, registration.key) },
    decorators: module.decoratorsOf(registration).map(copy),
  }));
}

/** Whether something that `module` imported declares a need for a key that `module` keeps private. */
export function hidesNeedOfImport(module) {
  const parts = [...module.registrations.values()].flatMap((each) => [each, ...module.decoratorsOf(each)]);
  const isHidden = ({ form, key }) => form !== 'tagged' && importedKey(module, key) !== key;
  return parts.some((part) => !part.isOwn && declaredNeeds(part).some(isHidden));
}

// `isolate`: builds one service in a fork, with a mock for each service that it needs.
import { checkKey, wrongType } from '../base/arguments.js';
import { ASYNC_DISPOSE } from '../base/disposers.js';
import type { Key } from '../base/keys.js';
import { containerError, invalidArgument, quote } from '../base/messages.js';
import { checkOptions } from '../base/options.js';
import type { Binding } from '../bindings/binding.js';
import { lookup } from '../bindings/lookup.js';
import { declaredEdges } from '../graph/dependency-graph.js';
import { scopeOf, type Scope } from '../scope/scope.js';
import { findValue } from '../scope/values.js';
import { tableOfOther } from './import.js';
import { mockService, type MockFunction } from './mock-service.js';
import { mockAllBut, mocksByName, realKeysOf, selectReal } from './mock-wiring.js';

/** What is used of a container. Its own methods are called, as it may belong to the other build of the package. */
interface Methods {
  fork(): Methods;
  override(key: Key, value: unknown): unknown;
  createScope(values: unknown): Methods;
  resolveAsync(keys: Key[]): Promise<unknown[]>;
  dispose(options?: { error: unknown }): Promise<void>;
}

interface Options {
  readonly mock: () => MockFunction;
  readonly real: readonly Key[];
  readonly values: unknown;
}

const MOCK_MAKERS = 'vi.fn, jest.fn or () => t.mock.fn()';

function readOptions(options: unknown): Options {
  const { mock, real = [], values } = checkOptions(options, ['mock', 'real', 'values']);
  // Mocks are made as they are used, so one is made here to find a bad maker before the test runs.
  if (typeof mock !== 'function' || typeof mock() !== 'function') {
    throw invalidArgument('The mock option must be a function that makes a mock function', `Pass ${MOCK_MAKERS}.`);
  }
  if (!Array.isArray(real)) throw wrongType('The real option', 'an array of keys', real);
  return { mock: mock as Options['mock'], real: real.map(checkKey), values };
}

/** A build would refuse too, but would tell the user to call `createScope`. */
function assertValuesGiven(scope: Scope, consumer: Binding): void {
  const needs = declaredEdges(consumer).flatMap(({ key, eager, optional }) => (eager && !optional ? [key] : []));
  for (const need of needs) {
    const found = lookup(scope.table, need);
    if (found?.registration.kind !== 'scopeValue' || findValue(scope, found.key)) continue;
    const { key } = found;
    const remedy = 'Scope values are never mocked: give it in the values option of isolate().';
    throw containerError('MISSING_SCOPE_VALUE', [consumer.key, key], `There is no value for ${quote(key)}`, remedy);
  }
}

export async function isolateService(container: unknown, key: unknown, options: unknown): Promise<unknown> {
  const original = tableOfOther(container, 'The first argument');
  if (scopeOf(container as object).parent) {
    throw invalidArgument(
      'isolate() takes a container, not a scope',
      "Pass the root container, and give the scope's values in the values option.",
    );
  }
  const { mock, real, values } = readOptions(options);
  const selection = selectReal(original, checkKey(key), real);
  const fork = (container as Methods).fork();
  const { table, root } = scopeOf(fork);
  try {
    mockAllBut(table, selection, (mocked, name) => fork.override(mocked, mockService(name, mock)));
    const mocks = mocksByName(table, selection);
    const scope = fork.createScope(values);
    root.fallbackScope = scopeOf(scope);
    for (const each of realKeysOf(selection)) assertValuesGiven(root.fallbackScope, table.bindingFor(each) as Binding);
    // One at a time and before the unit, since an opaque provider can read only what has settled.
    for (const [first] of selection.real) await scope.resolveAsync([first]);
    // In an array, so that a unit with a `then` method isn't unwrapped.
    const [unit] = await scope.resolveAsync([selection.unit[0]]);
    const dispose = (): Promise<void> => fork.dispose();
    return { unit, mocks, dispose, [ASYNC_DISPOSE]: dispose };
  } catch (error) {
    await fork.dispose({ error });
    throw error;
  }
}

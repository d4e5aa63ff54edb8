import { afterAll, beforeAll, describe, it, vi } from 'vitest';
import { scenarios } from './lifecycle/generate';
import { Lifecycle } from './lifecycle/harness';
import { EXECUTORS } from './support/executors';
import { checkModel } from './support/property';

beforeAll(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterAll(() => void vi.useRealTimers());

const lifecycle = {
  Harness: Lifecycle,
  scenarios,
  runs: 600,
  mustReach: [
    'successful starts',
    'starts with only',
    'failed starts',
    'starts past their deadline',
    'shutdowns past their deadline',
    'start hooks that ran together',
    'start hooks that were given up on',
    'aborted start signals',
    'stop hooks that ran together',
    'aborts',
    'requests cut off',
    'timeouts of build',
    'timeouts of start',
    'timeouts of stop',
    'timeouts of dispose',
    'disposers told success',
    'disposers after a failed build',
    'disposers after a failed request',
    'disposers after a request that was cut off',
    "disposers after an ancestor's release",
    'disposers after dispose({ error })',
    'disposers after a failed disposer',
    'disposers after a disposer that overran',
    "disposers after an ancestor's deadline",
    'reported failures',
    'observed steps',
    'failing observers',
    'services with async: false',
  ],
};

describe.each(EXECUTORS)('with $name', { timeout: 0 }, (executor) => {
  it('starts and shuts down by the rules, whatever fails or hangs', () => checkModel(lifecycle, executor));
});

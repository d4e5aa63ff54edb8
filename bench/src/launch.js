import { fork } from 'node:child_process';

/** Starts a process for one contestant, with the Node binary `node`. `call` runs a method of its Subject, one call at a time. */
export function launch(contestant, node = process.execPath) {
  // V8 shrinks the heap of a process that waits, which would handicap whoever was launched first.
  const execArgv = ['--expose-gc', '--no-memory-reducer'];
  // This proves that a library counted as generating no code really generates none.
  if (!contestant.generatesCode) execArgv.push('--disallow-code-generation-from-strings');
  const child = fork(new URL('worker.js', import.meta.url), [JSON.stringify(contestant)], {
    execPath: node,
    execArgv,
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const ended = new Promise((resolve) => {
    child.once('exit', (code, signal) => resolve({ failure: `its process ended (${signal ?? code})` }));
  });
  return {
    async call(method, argument) {
      const answered = new Promise((resolve) => child.once('message', resolve));
      // A send fails only when the process has gone, which `ended` reports.
      child.send({ method, argument }, () => {});
      const { result, failure } = await Promise.race([answered, ended]);
      if (failure) throw new Error(`${contestant.id} failed in ${method}(${argument ?? ''}): ${failure}`);
      return result;
    },
    stop: () => child.kill(),
  };
}

// Runs a program in a process of its own, on the Node that runs the tests.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';

const PRELUDE = `
  import { setTimeout as sleep } from 'node:timers/promises';
  import { Container } from '${import.meta.resolve('mortise-di')}';
  import { runApp } from '${import.meta.resolve('mortise-di/node')}';
  const say = (line) => console.log(line);
  const never = () => new Promise(() => {});
  const plain = () => ({});
  const throwing = (message) => () => { throw new Error(message); };
  // Resolves when the test calls proceed().
  const proceeded = () => new Promise((resolve) => process.stdin.once('data', resolve));
  const dispose = (name) => (_, { failed }) => say('dispose ' + name + (failed ? ' (failed)' : ''));
  // Its "db" keeps the process alive, even once it is disposed: only runApp can end it.
  const wiring = new Container().registerSingleton('db', () => setInterval(() => {}, 1000), { dispose: dispose('db') });`;

export const sourceOf = (body) => `${PRELUDE}\n${body}`;

export function follow(t, child) {
  const output = { stdout: '', stderr: '' };
  const changes = new EventEmitter();
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => ((output[name] += text), changes.emit('change')));
  }
  let hasEnded = false;
  const ended = once(child, 'close').then(([code, signal]) => {
    hasEnded = true;
    changes.emit('change');
    return { exit: code ?? signal, lines: output.stdout.split('\n').filter(Boolean), stderr: output.stderr };
  });
  t.after(() => child.kill('SIGKILL'));
  return {
    child,
    ended,
    proceed: () => child.stdin.write('\n'),
    /** Waits for a line that matches, and gives it. */
    async printed(pattern) {
      for (;;) {
        const line = output.stdout
          .split('\n')
          .slice(0, -1)
          .find((each) => each.match(pattern));
        if (line) return line;
        if (hasEnded) throw new Error(`The program ended before it printed ${pattern}: ${JSON.stringify(output)}`);
        await once(changes, 'change');
      }
    },
  };
}

export const launch = (t, body, flags = []) =>
  follow(t, spawn(process.execPath, [...flags, '--input-type=module', '--eval', sourceOf(body)]));

/** Sends a signal once the program has printed "ready", and waits for its end. */
export async function signalWhenReady(t, body, signal = 'SIGTERM') {
  const program = launch(t, body);
  await program.printed('ready');
  program.child.kill(signal);
  return program.ended;
}

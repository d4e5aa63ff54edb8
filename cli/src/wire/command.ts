import { resolve } from 'node:path';
import { CommandError } from '../errors';
import { readGenerated, writeGenerated } from '../files';
import { colors, showPath } from '../terminal';
import { plural } from '../text';
import { emit, isGeneratedWiring } from './emit';
import type { WireOptions } from './model';
import { type Plan, planWiring } from './plan';
import { formatChoices, formatErrors } from './report';
import { isSameCode } from './same-code';
import { watch } from './watch';

/** Writes or checks the output, and prints the outcome. Gives whether all is well. */
function carryOut(plan: Plan, options: WireOptions): boolean {
  if (plan.errors.length > 0) {
    console.error(formatErrors(plan.errors, options));
    return false;
  }
  const out = resolve(options.out);
  const existing = readGenerated(out, isGeneratedWiring);
  const code = emit(plan, out);
  const isCurrent = existing !== undefined && isSameCode(existing, code);
  if (options.check && !isCurrent) {
    const state = existing === undefined ? "doesn't exist" : 'is stale';
    throw new CommandError(`${showPath(out)} ${state}. Run the same command without --check, and commit the file.`);
  }
  if (!isCurrent) writeGenerated(out, code);
  const outcome = isCurrent ? `${showPath(out)} is up to date` : `Wrote ${showPath(out)}`;
  const choices = options.check || (options.watch && isCurrent) ? [] : formatChoices(plan, options);
  console.log([...choices, colors.green(`${outcome}: ${plural(plan.registrations.length, 'service')}.`)].join('\n'));
  return true;
}

export async function wire(options: WireOptions): Promise<void> {
  if (!/(?<!\.d)\.[cm]?ts$/.test(options.out)) {
    throw new CommandError(`--out must be a TypeScript file, such as src/wiring.ts, but is ${options.out}.`);
  }
  if (options.base !== undefined && resolve(options.base) === resolve(options.out)) {
    throw new CommandError('--out and --base are the same file. The base is written by hand: choose another --out.');
  }
  // Refused first: the output is never scanned, so naming a service's file would seem to lose that service.
  readGenerated(resolve(options.out), isGeneratedWiring);
  if (options.watch) await watch(options, (plan) => carryOut(plan, options));
  else if (!carryOut(planWiring(options), options)) process.exitCode = 1;
}

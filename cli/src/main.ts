#!/usr/bin/env node
// The command line. Each command is loaded on demand, so that `--help` doesn't wait for TypeScript.
import { Command, InvalidArgumentError, Option } from 'commander';
import { version } from '../package.json';
import { CommandError } from './errors';
import { printError } from './terminal';

const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function methodName(value: string): string {
  if (/^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(value)) return value;
  throw new InvalidArgumentError('Give the name of a method, such as close.');
}

function keyList(value: string, earlier: string[] = []): string[] {
  const keys = value.split(',').flatMap((key) => key.trim() || []);
  if (keys.length === 0) throw new InvalidArgumentError('Give one key or more, such as server,worker.');
  return [...earlier, ...keys];
}

function milliseconds(value: string): number {
  if (/^[1-9]\d{0,8}$/.test(value)) return Number(value);
  throw new InvalidArgumentError('Give a whole number of milliseconds, such as 5000.');
}

const program = new Command('mortise')
  .description('Writes Mortise wiring from constructor types, checks it, and draws its graph.')
  .version(version)
  .showHelpAfterError('Add --help to see the options and examples.')
  .addHelpText(
    'after',
    examples(
      'mortise wire "src/**/*.service.ts" --base src/base.ts --out src/wiring.ts',
      'mortise check src/wiring.ts',
      'mortise why src/wiring.ts db',
      'mortise graph src/wiring.ts --out graph.html',
    ),
  );

function command(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-p, --project <tsconfig>', 'the tsconfig.json to use, instead of the nearest');
}

const WIRING_FILE = 'a file that exports `wiring`, or just one container';

command('wire', 'write the wiring of the classes and functions in some files')
  .argument('<globs...>', 'the files to scan, in quotes; a glob that starts with ! excludes')
  .requiredOption('-o, --out <file>', 'the TypeScript file to write')
  .option('-b, --base <file>', 'a hand-written container for the wiring to extend')
  .option('--scoped <glob>', 'make the services in these files scoped (repeatable)', collect)
  .option('--init <method>', 'call this method after building each service that has it', methodName)
  .option('--dispose <method>', 'dispose each service that has this method by calling it', methodName)
  .option('--check', 'write nothing, and fail if the file is stale')
  .addOption(new Option('--watch', 'keep the file current').conflicts('check'))
  .addHelpText(
    'after',
    examples(
      'mortise wire "src/**/*.service.ts" --out src/wiring.ts',
      'mortise wire "src/services/**" "!**/*.test.ts" --base src/base.ts --out src/wiring.ts --check',
      'mortise wire "src/services/**" --scoped "**/*.handler.ts" --dispose close --out src/wiring.ts',
    ),
  )
  .action(async (globs, options) => (await import('./wire/command')).wire({ globs, ...options }));

command('check', 'print every problem in a wiring, building nothing')
  .argument('<file>', WIRING_FILE)
  .option('--roots <keys>', "also list what these keys, separated by commas, don't lead to", keyList)
  .option('--json', 'print JSON')
  .addHelpText('after', examples('mortise check src/wiring.ts', 'mortise check src/wiring.ts --roots server,worker'))
  .action(async (file, options) => (await import('./inspect/check')).check(file, options));

command('why', 'print who needs a key, directly or not')
  .argument('<file>', WIRING_FILE)
  .argument('<key>', 'the name of a key')
  .option('--json', 'print JSON')
  .addHelpText('after', examples('mortise why src/wiring.ts db', 'mortise why src/wiring.ts db --json'))
  .action(async (file, key, options) => (await import('./inspect/why')).why(file, key, options));

command('graph', 'write the graph as one page that works offline')
  .argument('<file>', WIRING_FILE)
  .option('-o, --out <file>', 'the HTML file to write', 'graph.html')
  .option('--start', 'start and dispose the app, and add a timeline of the start-up')
  .option('--timeout <ms>', 'with --start, how long to wait for the start, and for the shutdown', milliseconds, 30_000)
  .addHelpText('after', examples('mortise graph src/wiring.ts', 'mortise graph src/wiring.ts --start --out start.html'))
  .action(async (file, options) => (await import('./inspect/graph')).graph(file, options));

// A reader such as `head` may close the pipe before all is printed.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: Error) => {
  const isExpected = error instanceof CommandError || 'syscall' in error;
  printError(isExpected ? error.message : (error.stack ?? String(error)));
  process.exitCode = 1;
});

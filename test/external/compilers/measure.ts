import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, STRICT, tsc } from '../../types/compile.js';
import { apps } from './apps.js';
import { compilers, installed } from './compilers.js';

/** Compiles one generated app, declarations included, and gives the compiler's own figures. */
export async function measure(version: string, app: string, size: number, mistake = false) {
  const compilerOptions = {
    ...STRICT,
    skipLibCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: 'out',
  };
  const project = createProject({
    'app.ts': apps[app](size, mistake).join('\n'),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  try {
    symlinkSync(installed('typed-inject'), join(project.folder, 'node_modules/typed-inject'), 'junction');
    const { failed, output } = await tsc(compilers[version], project.folder, ['--extendedDiagnostics']);
    const figure = (label: string) => Number(new RegExp(`^${label}:\\s+([\\d.]+)`, 'm').exec(output)?.[1]);
    const cause = /Maximum call stack|heap out of memory|error TS\d+/.exec(output)?.[0] ?? 'no answer in time';
    return {
      output,
      failure: failed ? cause : undefined,
      instantiations: figure('Instantiations'),
      seconds: figure('Check time'),
    };
  } finally {
    project.remove();
  }
}

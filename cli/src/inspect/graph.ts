import { realpathSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { readGenerated, writeGenerated } from '../files';
import { colors, printable, printError, showPath } from '../terminal';
import { duration, plural, startupSummary } from '../text';
import { criticalPath } from './critical-path';
import { isGeneratedPage, renderPage } from './html';
import { load } from './load';
import { nameModules } from './module-names';
import type { PageData } from './snapshot';

interface GraphOptions {
  project?: string;
  out: string;
  start?: boolean;
  timeout: number;
}

function formatStartup(startup: NonNullable<PageData['startup']>): string[] {
  const heading = `${startupSummary(startup)}.`;
  const lines = startup.criticalPath.map((index) => {
    const { key, phase, began, ended, status } = startup.steps[index];
    const note = status === 'done' ? '' : ` ${colors.red(status)}`;
    return `  ${duration(ended - began).padStart(8)}  ${phase} ${printable(key)}${note}`;
  });
  return lines.length > 0 ? [`${heading} The critical path:`, ...lines] : [heading];
}

export async function graph(file: string, { project, out, start, timeout }: GraphOptions): Promise<void> {
  // Refused before the app is started, which may have effects.
  readGenerated(out, isGeneratedPage);
  const { graph, problems, modules, startup, failures } = await load(file, project, {
    findModules: true,
    startTimeout: start ? timeout : undefined,
  });
  // Node follows links, so the modules' paths are real ones.
  const moduleById = nameModules(modules, realpathSync(file));
  const path = showPath(file);
  const data: PageData = {
    // A page gets passed around, so it names no folder outside the project.
    title: path.startsWith('../') || isAbsolute(path) ? basename(file) : path,
    graph: { ...graph, nodes: graph.nodes.map((node) => ({ ...node, module: moduleById.get(node.id) })) },
    problems,
    startup: startup && { ...startup, criticalPath: criticalPath(startup.steps, graph) },
  };
  for (const failure of failures) printError(failure);
  if (failures.length > 0) process.exitCode = 1;
  writeGenerated(out, renderPage(data));

  if (data.startup) console.log(formatStartup(data.startup).join('\n'));
  const marked = problems.length > 0 ? `, with ${plural(problems.length, 'problem')} marked` : '';
  console.log(colors.green(`Wrote ${showPath(out)}: ${plural(graph.nodes.length, 'service')}${marked}.`));
}

import { expect, it } from 'vitest';
import { criticalPath } from '../src/inspect/critical-path';

/** `needs` holds pairs such as `'app>db'`, and each step is `[key, began, ended, status?]`. */
function pathOf(needs, ...rows) {
  const steps = rows.map(([key, began, ended, status = 'done']) => ({ key, phase: 'build', began, ended, status }));
  const edges = needs.map((pair) => pair.split('>')).map(([from, to]) => ({ from, to, kind: 'direct' }));
  const nodes = steps.map(({ key }) => ({ id: key, name: key }));
  return criticalPath(steps, { nodes, edges }).map((index) => steps[index].key);
}

it('follows the dependency that ended last, through keys that have no step', () => {
  const needs = ['app>alias', 'alias>db', 'app>cache', 'db>config'];
  const steps = [
    ['config', 0, 0.1],
    ['cache', 0.1, 20],
    ['db', 0.2, 90],
    ['other', 90, 90.1],
    ['app', 90.2, 95],
  ];
  expect(pathOf(needs, ...steps)).toEqual(['config', 'db', 'app']);
});

it('counts an unrelated step that held another up', () => {
  expect(pathOf([], ['blocking', 0, 50], ['db', 50, 80])).toEqual(['blocking', 'db']);
});

it('leaves out an unrelated step that is short beside the whole', () => {
  expect(pathOf([], ['brief', 0, 5], ['db', 5, 900])).toEqual(['db']);
});

it('ends with the first failure, or else with what timed out', () => {
  const steps = [
    ['db', 0, 10],
    ['slow', 0, 500, 'timed out'],
    ['late', 0, 600],
  ];
  expect(pathOf(['app>db'], ...steps, ['app', 10, 11, 'failed'])).toEqual(['db', 'app']);
  expect(pathOf([], ...steps)).toEqual(['slow']);
});

it('is empty when nothing was built', () => {
  expect(pathOf([])).toEqual([]);
});

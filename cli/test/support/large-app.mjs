/** The files of an app in 20 folders. Each service needs up to three earlier ones: by name, by class and by interface. */
export function largeApp(size) {
  const pathOf = (i) => `area${i % 20}/service${i}`;
  const files = {};
  for (let i = 0; i < size; i++) {
    const [named, byClass, byInterface] = [i >> 1, Math.floor(i / 3), Math.floor(i / 7)];
    const parameters = [
      [named, `service${named}`, 'Service'],
      [byClass, 'helper', 'Service'],
      [byInterface, 'port', 'Port'],
    ].filter(() => i > 0);
    const imports = new Set(parameters.map(([n, , type]) => `import type { ${type}${n} } from '../${pathOf(n)}.js';`));
    files[`src/${pathOf(i)}.ts`] = `${[...imports].join('\n')}
export interface Port${i} { run${i}(input: string): number }
export class Service${i} implements Port${i} {
  constructor(${parameters.map(([n, name, type]) => `readonly ${name}: ${type}${n}`).join(', ')}) {}
  run${i}(input: string): number { return input.length + ${i}; }
}
`;
  }
  return files;
}

// Wording that the terminal and the graph page share.

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** A string literal in single quotes, for generated code and for messages. */
export function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export function startupSummary({ outcome, duration: total }: { outcome: string; duration: number }): string {
  return `${outcome === 'started' ? 'Started in' : `The start ${outcome} after`} ${duration(total)}`;
}

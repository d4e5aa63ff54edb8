export interface Config {
  host: string;
  /** 0 asks the system for a free port. */
  port: number;
  /** Cents for one of each item. */
  prices: Record<string, number>;
}

export type Log = (line: string) => void;

export function loadConfig(): Config {
  return {
    host: '127.0.0.1',
    port: 0,
    prices: { chisel: 1800, mallet: 2400, saw: 3500 },
  };
}

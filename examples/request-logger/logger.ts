export class Logger {
  constructor(
    private readonly write: (line: string) => void,
    private readonly currentRequestId: () => string | undefined,
  ) {}

  info(message: string): void {
    this.write(`[${this.currentRequestId() ?? 'app'}] ${message}`);
  }
}

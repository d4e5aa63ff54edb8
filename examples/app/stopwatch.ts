/** Starts when it is made, so each user needs a new one. */
export class Stopwatch {
  private readonly startedAt = performance.now();

  elapsed(): string {
    return `${(performance.now() - this.startedAt).toFixed(1)} ms`;
  }
}

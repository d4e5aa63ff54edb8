export class AuditLog {
  private readonly entries: string[] = [];

  record(entry: string): void {
    this.entries.push(entry);
  }

  close(): void {
    console.log(`Audit: ${this.entries.join(', ')}`);
  }
}

import type { Member, Notifier } from '../types.js';
import type { AuditLog } from './audit-log.js';

export class ConsoleNotifier implements Notifier {
  notify(member: Member, text: string): void {
    console.log(`To ${member.name}: ${text}`);
  }
}

/** A service is never given itself, so `inner` is the other `Notifier`. */
export class AuditedNotifier implements Notifier {
  constructor(
    private readonly inner: Notifier,
    private readonly log: AuditLog,
  ) {}

  notify(member: Member, text: string): void {
    this.log.record(`notified ${member.name}`);
    this.inner.notify(member, text);
  }
}

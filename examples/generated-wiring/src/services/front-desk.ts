import type { Member, Notifier } from '../types.js';
import type { Loans } from './loans.js';

/** It needs the scope value `member`, so it is scoped. */
export class FrontDesk {
  constructor(
    private readonly member: Member,
    private readonly loans: Loans,
    private readonly messages: Notifier,
  ) {}

  borrow(title: string): void {
    const days = this.loans.lend(title);
    this.messages.notify(this.member, `${title} is yours for ${days} days.`);
  }
}

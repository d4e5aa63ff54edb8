export interface Config {
  loanDays: number;
}

export interface Member {
  name: string;
}

export interface Notifier {
  notify(member: Member, text: string): void;
}

export interface Users {
  exists(email: string): Promise<boolean>;
  add(email: string): Promise<void>;
}

export interface Mailer {
  send(to: string, subject: string): Promise<void>;
}

export class Signup {
  constructor(
    private readonly users: Users,
    private readonly mailer: Mailer,
  ) {}

  async join(email: string): Promise<'welcomed' | 'already a member'> {
    if (await this.users.exists(email)) return 'already a member';
    await this.users.add(email);
    await this.mailer.send(email, 'Welcome');
    return 'welcomed';
  }
}

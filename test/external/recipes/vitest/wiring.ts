import { Container } from 'mortise-di';

export class Mailer {
  async send(to: string): Promise<void> {
    throw new Error(`A test sent real mail to ${to}.`);
  }
}

export class Signup {
  constructor(readonly deps: { mailer: Mailer }) {}

  register(email: string) {
    return this.deps.mailer.send(email);
  }
}

export const wiring = new Container().registerSingleton('mailer', Mailer).registerSingleton('signup', Signup);

import { Container } from 'mortise-di';

class Mailer {
  async send(to) {
    throw new Error(`A test sent real mail to ${to}.`);
  }
}

class Signup {
  constructor(deps) {
    this.deps = deps;
  }

  register(email) {
    return this.deps.mailer.send(email);
  }
}

export const wiring = new Container().registerSingleton('mailer', Mailer).registerSingleton('signup', Signup);

const { Container } = require('mortise-di');

class Signup {
  constructor({ db, mailer, phone, log }) {
    Object.assign(this, { db, mailer, phone, log });
  }

  async join(email) {
    if (await this.db.user.find(email)) return 'already a member';
    await this.db.user.create({ email });
    await this.mailer.send(email, 'Welcome');
    this.log(`${email} joined`);
    return 'welcomed';
  }

  call(number) {
    return this.phone.calls.create({ to: number });
  }

  dispose() {
    this.mailer.dispose();
  }
}

function unreachable() {
  throw new Error('A provider that should be mocked has run.');
}

exports.wiring = new Container()
  .strict()
  .registerSingleton('db', unreachable)
  .registerSingleton('mailer', unreachable)
  .registerSingleton('phone', unreachable)
  .registerTransient('log', unreachable)
  .registerScoped('signup', Signup)
  .registerScoped('users', ({ db }) => db.user);

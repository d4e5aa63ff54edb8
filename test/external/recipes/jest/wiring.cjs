const { Container } = require('mortise-di');
const { Mailer } = require('./mailer.cjs');

class Signup {
  constructor(deps) {
    this.deps = deps;
  }

  register(email) {
    return this.deps.mailer.send(email);
  }
}

exports.wiring = new Container().registerSingleton('mailer', Mailer).registerSingleton('signup', Signup);

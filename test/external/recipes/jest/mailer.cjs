exports.Mailer = class Mailer {
  async send(to) {
    throw new Error(`A test sent real mail to ${to}.`);
  }
};

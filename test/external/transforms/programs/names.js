import { Container } from 'mortise-di';

class UserRepo {
  find() {
    return 'found';
  }
}

class Report {
  constructor(title) {
    this.title = title;
  }
}

const users = ({ userRepo }) => userRepo.find();

export function derivedName() {
  return new Container().registerSingleton(UserRepo).registerSingleton('users', users).resolve('users');
}

export function explicitKey() {
  return new Container().registerSingleton('userRepo', UserRepo).registerSingleton('users', users).resolve('users');
}

export function classKey() {
  return new Container().registerSingleton(UserRepo).resolve(UserRepo).find();
}

export function derivedFactoryName() {
  return new Container().registerFactory(Report).resolve('reportFactory').create('sales').title;
}

export function explicitFactoryKey() {
  const app = new Container().registerFactory('reportFactory', (_deps, title) => new Report(title));
  return app.resolve('reportFactory').create('sales').title;
}

import { Container } from 'mortise-di'; // or: const { Container } = require('mortise-di');

class Greeter {
  constructor({ greeting }) {
    this.greet = (name) => `${greeting}, ${name}!`;
  }
}

// With no compiler to check the wiring, start() does: it lists every missing key, cycle and captive at once.
const app = await new Container().registerValue('greeting', 'Hello').registerSingleton(Greeter).start();
console.log(app.resolve('greeter').greet('world'));
await app.dispose();

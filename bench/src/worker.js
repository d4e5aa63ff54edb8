// The child process: it holds one Subject and calls the methods that its parent names.
import { Subject } from './subject.js';

const loading = Subject.load(JSON.parse(process.argv[2]));

process.on('message', async ({ method, argument }) => {
  try {
    const subject = await loading;
    process.send({ result: await subject[method](argument) });
  } catch (error) {
    process.send({ failure: error.stack ?? String(error) });
  }
});

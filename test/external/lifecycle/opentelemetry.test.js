import assert from 'node:assert/strict';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { context, SpanStatusCode } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { Container } from 'mortise-di';
import { tsImport } from 'tsx/esm/api';

const { traceSteps } = await tsImport('./opentelemetry/trace-steps.ts', import.meta.url);

context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());

function traced() {
  const exporter = new InMemorySpanExporter();
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer('test');
  const inSpan = (name, work) => tracer.startActiveSpan(name, (span) => work().finally(() => span.end()));
  const spans = () => exporter.getFinishedSpans();
  const childrenOf = (name) => {
    const { spanId } = spans()
      .find((span) => span.name === name)
      .spanContext();
    return spans().flatMap((span) => (span.parentSpanContext?.spanId === spanId ? span.name : []));
  };
  return { wiring: new Container().observe(traceSteps(tracer)), inSpan, spans, childrenOf };
}

it('makes a span of each step of start-up and shutdown', async () => {
  const { wiring, inSpan, spans, childrenOf } = traced();
  wiring
    .registerSingleton('db', () => sleep(5), { dispose: () => sleep(5) })
    .registerSingleton('server', ({ db }) => ({ db }), { start: () => sleep(5), stop: () => sleep(5) });
  await inSpan('start-up', () => wiring.start());
  await inSpan('shutdown', () => wiring.dispose());
  assert.deepEqual(childrenOf('start-up'), ['build db', 'build server', 'start server']);
  assert.deepEqual(childrenOf('shutdown'), ['stop server', 'dispose db']);
  assert.deepEqual(spans()[0].attributes, { 'mortise.lifetime': 'singleton', 'mortise.path': ['db'] });
});

it("puts the steps of overlapping requests under their own request's span", async () => {
  const { wiring, inSpan, childrenOf } = traced();
  wiring
    .registerSingleton('db', () => sleep(5))
    .registerScoped('tx', ({ db }) => sleep(5, { db }), { dispose: () => sleep(5) })
    .registerScoped('orders', ({ tx }) => ({ tx }));
  const serve = (name) => inSpan(name, () => wiring.withScope((scope) => scope.resolveAsync('orders')));
  await Promise.all([serve('first'), serve('second')]);
  assert.deepEqual(childrenOf('first'), ['build db', 'build tx', 'build orders', 'dispose tx']);
  assert.deepEqual(childrenOf('second'), ['build tx', 'build orders', 'dispose tx']);
});

it('marks a step that fails or overruns, with its error', async () => {
  const { wiring, spans } = traced();
  wiring.registerSingleton('server', () => ({}), {
    stop: () => Promise.reject('no stop'),
    dispose: () => new Promise(() => {}),
  });
  await assert.rejects((await wiring.start()).dispose({ disposerTimeout: 10 }), { code: 'DISPOSE_FAILED' });
  const failed = spans().filter(({ status }) => status.code === SpanStatusCode.ERROR);
  const [stop, dispose] = failed.map(({ name, events }) => ({ name, ...events[0].attributes }));
  assert.deepEqual([stop.name, stop['exception.message']], ['stop server', 'no stop']);
  assert.deepEqual([dispose.name, dispose['exception.type']], ['dispose server', 'TIMEOUT']);
});

import { SpanStatusCode, type Tracer } from '@opentelemetry/api';
import type { Container } from 'mortise-di';

type Observer = Parameters<Container['observe']>[0];

/** Makes a span of each build and hook, as a child of the span that is active when the step begins. */
export function traceSteps(tracer: Tracer): Observer {
  return ({ phase, key, lifetime, path }) => {
    const attributes = { 'mortise.lifetime': lifetime, 'mortise.path': [...path] };
    const span = tracer.startSpan(`${phase} ${key}`, { attributes });
    return ({ failed, error }) => {
      if (failed) {
        span.recordException(error instanceof Error ? error : String(error));
        span.setStatus({ code: SpanStatusCode.ERROR });
      }
      span.end();
    };
  };
}

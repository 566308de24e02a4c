import { context, propagation, ROOT_CONTEXT, type Context as TraceContext, trace } from '@opentelemetry/api'
import type { Context } from '../../context/context.ts'

/** From the root: what is active when a request arrives may be whatever started the server. */
export function incomingTrace({ exchange }: Context): TraceContext {
  return propagation.extract(ROOT_CONTEXT, exchange, {
    keys: (carrier) => Object.keys(carrier.headers()),
    get: (carrier, name) => carrier.header(name.toLowerCase()),
  })
}

/** `own` stands in where no context manager keeps a span active. */
export function writeTrace(headers: Headers, own: TraceContext): void {
  const active = context.active()
  propagation.inject(trace.getSpan(active) ? active : own, headers, {
    set: (carrier, name, value) => carrier.set(name, value),
  })
}

import type { EventContext } from '../context/event-context.ts'
import { defineComposable, defineSlot } from '../context/slots.ts'

export interface RuntimeInfo<Env> {
  /** `node`, `bun`, `deno`, `workerd`, or the name that an adapter of your own gave. */
  name: string
  /** Bindings on Workers, environment variables elsewhere. */
  readonly env: Env
  /** Aborts when `close()` is called. On Workers, never. */
  readonly closing: AbortSignal
  /** Keeps the runtime, and `app.close()`, waiting for work that outlasts the reply. A failure is logged. */
  waitUntil(work: Promise<unknown>): void
}

const closing = /* @__PURE__ */ defineSlot(
  ({ exchange, tasks }) =>
    exchange.runtime.closingSignal?.(exchange.server ?? tasks) ?? new AbortController().signal,
)

/**
 * Gives what the runtime offers this request.
 *
 * @example
 * const { env, waitUntil } = useRuntime<{ AUDIT_URL: string }>()
 * waitUntil(fetch(env.AUDIT_URL, { method: 'POST' }))
 */
export const useRuntime = /* @__PURE__ */ defineComposable(
  (ctx): RuntimeInfo<unknown> => ({
    name: ctx.exchange.runtime.name,
    get env() {
      return ctx.exchange.env()
    },
    get closing() {
      return ctx.get(closing)
    },
    waitUntil: (work) => ctx.waitUntil(work),
  }),
) as <Env = Record<string, string | undefined>>(ctx?: EventContext) => RuntimeInfo<Env>

import type { EventContext } from '../context/event-context.ts'
import { defineComposable } from '../context/slots.ts'

export interface RuntimeInfo<Env> {
  /** `node`, `bun`, `deno`, `workerd`, or the name that an adapter of your own gave. */
  name: string
  /** Bindings on Workers, environment variables elsewhere. */
  readonly env: Env
  /** Keeps the runtime, and `app.close()`, waiting for work that outlasts the reply. A failure is logged. */
  waitUntil(work: Promise<unknown>): void
}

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
    waitUntil: (work) => ctx.waitUntil(work),
  }),
) as <Env = Record<string, string | undefined>>(ctx?: EventContext) => RuntimeInfo<Env>

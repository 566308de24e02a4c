import type { Context } from '../../../context/context.ts'
import { consult, type Limiter } from './limiter.ts'
import type { Verdict } from './verdict.ts'

const PROBE_MS = 1000
const REPORT_MS = 60_000

/** Keeps a store that fails or hangs from taking the app, or its log, along. */
export class StoreGuard {
  readonly #timeoutMs: number
  readonly #consequence: string
  /**
   * While the store hangs, when it is next asked. Its client would keep every call in memory, and count them
   * all once the store is back.
   */
  #probeAt: number | undefined
  #reportAt = 0
  #reported = false

  constructor(timeoutMs: number, consequence: string) {
    this.#timeoutMs = timeoutMs
    this.#consequence = consequence
  }

  /** Gives nothing where the store gave no verdict in time. */
  ask(ctx: Context, limiter: Limiter, key: string): Promise<Verdict | undefined> | undefined {
    if (this.#probeAt !== undefined) {
      if (performance.now() < this.#probeAt) return undefined
      this.#probeAt = performance.now() + PROBE_MS
    }
    return new Promise((resolve) => {
      const fail = (cause: unknown): void => {
        this.#report(ctx, cause)
        resolve(undefined)
      }
      const cancel = ctx.exchange.runtime.deadline(this.#timeoutMs, () => {
        this.#probeAt ??= performance.now() + PROBE_MS
        ctx.run(() => fail(new Error(`No answer within ${this.#timeoutMs} ms`)))
      })
      const succeed = (verdict: Verdict): void => {
        resolve(verdict)
        // Even if it comes late: then the store was only slow, or this process busy.
        this.#probeAt = undefined
        if (!this.#reported) return
        this.#reported = false
        ctx.settings.logger.info('The store of the rate limit answers again')
      }
      consult(limiter, key)
        .finally(cancel)
        .then(succeed, fail)
        .catch((error) => ctx.report(error))
    })
  }

  #report(ctx: Context, cause: unknown): void {
    if (performance.now() < this.#reportAt) return
    this.#reportAt = performance.now() + REPORT_MS
    this.#reported = true
    ctx.report(new Error(`The store of the rate limit failed, so ${this.#consequence}`, { cause }))
  }
}

import type { Context } from '../../../context/context.ts'
import type { Places, Ticket } from './places.ts'

const RENEW_MS = 500
const LEASE_MS = 3000

/**
 * workerd cancels a request, with its timers and without running a `finally`, when its client leaves or it passes
 * a limit. So there a ticket holds only while its request renews it, and the others clear away what has lapsed.
 */
export class Leases {
  readonly #places: Places
  #sweepAt = 0

  constructor(places: Places) {
    this.#places = places
  }

  sweep(): void {
    const now = performance.now()
    if (now < this.#sweepAt) return
    this.#sweepAt = now + RENEW_MS
    this.#places.dropLapsed(now)
  }

  /** Keeps the ticket, and as far as workerd allows its request, alive until the function that it gives is called. */
  hold(ctx: Context, ticket: Ticket): () => void {
    const renew = (): void => {
      ticket.lapsesAt = performance.now() + LEASE_MS
      this.sweep()
    }
    renew()
    // It also keeps workerd from taking a request that waits for its turn for one that hangs.
    const timer = setInterval(renew, RENEW_MS)
    let end = (): void => {}
    ctx.exchange.waitUntil(
      new Promise<void>((resolve) => {
        end = resolve
      }),
    )
    return () => {
      clearInterval(timer)
      end()
    }
  }
}

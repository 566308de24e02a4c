/** One request's claim to a place, which it holds or waits for. */
export interface Ticket {
  /** Is called by whichever request frees the place. */
  onTurn: (() => void) | undefined
  /** When it lapses unless it is renewed, by `performance.now()`. */
  lapsesAt: number
}

/** A number of places, and the queue for them: first come, first served. */
export class Places {
  readonly #limit: number
  readonly #queue: number
  readonly #holders = new Set<Ticket>()
  readonly #waiting = new Set<Ticket>()

  constructor(limit: number, queue: number) {
    this.#limit = limit
    this.#queue = queue
  }

  /** Gives nothing if the queue is full too. */
  join(): Ticket | undefined {
    const hasRoom = this.#holders.size < this.#limit
    if (!hasRoom && this.#waiting.size >= this.#queue) return undefined
    const ticket: Ticket = { onTurn: undefined, lapsesAt: Number.POSITIVE_INFINITY }
    ;(hasRoom ? this.#holders : this.#waiting).add(ticket)
    return ticket
  }

  holds(ticket: Ticket): boolean {
    return this.#holders.has(ticket)
  }

  /** May be called more than once. */
  leave(ticket: Ticket): void {
    this.#waiting.delete(ticket)
    if (!this.#holders.delete(ticket)) return
    const [first] = this.#waiting
    if (!first) return
    this.#waiting.delete(first)
    this.#holders.add(first)
    first.onTurn?.()
  }

  dropLapsed(now: number): void {
    for (const ticket of [...this.#waiting, ...this.#holders]) if (ticket.lapsesAt < now) this.leave(ticket)
  }
}

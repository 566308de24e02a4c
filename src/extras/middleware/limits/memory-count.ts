import type { Verdict } from './verdict.ts'

interface Window {
  count: number
  endsAt: number
}

/**
 * Counts in windows that start at a key's first request. The keys live in two generations, and the older is
 * dropped whole: that takes no timer and no sweep, and a flood of new keys cannot push out one that is in use.
 */
export class MemoryCount {
  readonly #limit: number
  readonly #windowMs: number
  readonly #generationSize: number
  #young = new Map<string, Window>()
  #old = new Map<string, Window>()
  #turnsAt = 0

  constructor(limit: number, windowMs: number, maxKeys: number) {
    this.#limit = limit
    this.#windowMs = windowMs
    this.#generationSize = Math.floor(maxKeys / 2)
  }

  take(key: string): Verdict {
    const limit = this.#limit
    const windowMs = this.#windowMs
    // Whole, or rounding would make a new window a second longer in the headers.
    const now = Math.floor(performance.now())
    if (now >= this.#turnsAt) this.#turn(now)
    const window = this.#young.get(key) ?? this.#admit(key, now)
    if (now >= window.endsAt) {
      window.count = 0
      window.endsAt = now + windowMs
    }
    const allowed = window.count < limit
    if (allowed) window.count++
    return { allowed, limit, windowMs, remaining: limit - window.count, resetMs: window.endsAt - now }
  }

  #admit(key: string, now: number): Window {
    const window = this.#old.get(key) ?? { count: 0, endsAt: 0 }
    if (this.#young.size >= this.#generationSize) this.#turn(now)
    // A copy: a piece of a string keeps the whole alive, and the whole may be a header of 16 KB.
    this.#young.set([...key].join(''), window)
    return window
  }

  #turn(now: number): void {
    this.#old = this.#young
    this.#young = new Map()
    this.#turnsAt = now + this.#windowMs
  }
}

// Kept in memory, so each process or isolate has its own. A real app puts a database here.
import type { ServerSentEvent } from 'ambit-http'

export interface StoredNote {
  id: number
  text: string
  author: string
  /** The name of its file. */
  attachment?: string
  bytes?: ArrayBuffer
}

export const notes = new Map<number, StoredNote>()
/** Whose each token is. */
export const tokens = new Map<string, string>()

let latest = { id: 0, data: '' }

/** Notes a change for the feed, and gives its number. */
export function record(description: string): number {
  latest = { id: latest.id + 1, data: description }
  return latest.id
}

/** It polls, since on Workers one request may not wake another. */
export async function* changesAfter(until: AbortSignal[], seen = latest.id): AsyncGenerator<ServerSentEvent> {
  while (!until.some((signal) => signal.aborted)) {
    if (latest.id && latest.id !== seen) {
      seen = latest.id
      yield latest
    }
    await new Promise((resolve) => setTimeout(resolve, 200))
  }
}

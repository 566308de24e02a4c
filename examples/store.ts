// Kept in memory, so each process or isolate has its own. A real app puts a database here.
import type { ServerSentEvent } from 'ambit-http'

export const notes = new Map<number, { id: number; text: string; author: string; attachment?: string }>()
export const attachments = new Map<number, ArrayBuffer>()

let latest = { id: 0, data: '' }

/** Notes a change for the feed, and gives its number. */
export function record(description: string): number {
  latest = { id: latest.id + 1, data: description }
  return latest.id
}

/** It polls, since on Workers one request may not wake another. */
export async function* changesAfter(signal: AbortSignal, seen = latest): AsyncGenerator<ServerSentEvent> {
  while (!signal.aborted) {
    if (seen !== latest) {
      seen = latest
      yield seen
    }
    await new Promise((resolve) => setTimeout(resolve, 200))
  }
}

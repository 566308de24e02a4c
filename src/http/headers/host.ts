import { HttpError } from '../status/http-error.ts'

const HOST = /^(?:[\w.~-]+|\[[\da-f:.]+])(?::\d*)?$/i

// A server sees one host nearly always, and the full check costs as much as routing.
let lastValid: string | undefined

export function isHost(text: string): boolean {
  return HOST.test(text) && URL.canParse(`http://${text}`)
}

/** Refuses a Host that is not a host: joined to the target, `x/admin?` would change the path. */
export function checkHost(host: string | undefined): void {
  if (host === undefined || host === lastValid) return
  if (!isHost(host)) throw new HttpError(400, 'Invalid Host header')
  lastValid = host
}

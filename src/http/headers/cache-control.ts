import { type Duration, toSeconds } from './duration.ts'

export interface TCacheControl {
  public?: boolean
  /** `true`, or the names of the fields that are private. */
  private?: boolean | string
  /** `true`, or the names of the fields that must be revalidated. */
  noCache?: boolean | string
  noStore?: boolean
  noTransform?: boolean
  mustRevalidate?: boolean
  proxyRevalidate?: boolean
  immutable?: boolean
  maxAge?: Duration
  sMaxage?: Duration
  staleWhileRevalidate?: Duration
  staleIfError?: Duration
}

const FLAG = /^(public|private|no(Cache|Store|Transform)|(must|proxy)Revalidate|immutable)$/
const TIMED = /^(maxAge|sMaxage|stale(WhileRevalidate|IfError))$/

export function renderCacheControl(directives: TCacheControl): string {
  const rendered: string[] = []
  for (const [key, value] of Object.entries(directives)) {
    if (value === undefined || value === false) continue
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    if (TIMED.test(key)) rendered.push(`${name}=${toSeconds(value)}`)
    else if (FLAG.test(key) && value === true) rendered.push(name)
    else if (/^(private|noCache)$/.test(key) && /^[\w, -]+$/.test(value)) rendered.push(`${name}="${value}"`)
    else throw new TypeError(`Invalid cache directive "${key}": ${JSON.stringify(value)}`)
  }
  return rendered.join(', ')
}

import { HttpError } from '../errors/http-error.ts'

const MAX_PATH_LENGTH = 8192

// A path that needs neither resolving nor decoding, which is nearly every one.
const PLAIN_PATH = /(?:\/(?!\.)[\w!$&()*+,:;=@~.-]*)+(?=\?|$)/y
const ORIGIN = /https?:\/\/[^/?#\\]+|/y

// Lone surrogates stand in for an encoded slash and a broken escape. Decoding never yields one,
// so no client can write them, and a decoded path can be matched without a second decoding.
const ENCODED_SLASH = '\udc2f'
const BROKEN_ESCAPE = '\udc00'
const STAND_IN = /\p{Cs}/u

/** Resolves dot segments as the URL standard does. A bare path is taken to be on `localhost`. */
export function resolveTarget(target: string): URL {
  const url = target[0] === '/' ? `http://localhost${target}` : target
  if (/^https?:\/\/[^/]/i.test(url) && URL.canParse(url)) return new URL(url)
  throw new HttpError(400, 'The request target is not a path or an HTTP URL')
}

/** The one spelling of a path that routes and middleware are matched against: resolved, then decoded. */
export function canonicalPath(target: string): string {
  const plain = plainPath(target)
  const path = plain ?? resolveTarget(target).pathname
  if (path.length > MAX_PATH_LENGTH) throw new HttpError(414, 'The path is longer than 8 KiB')
  return plain ?? path.replace(/(?:%[\da-f]{2})+|%/gi, decodeRun)
}

// Sticky tests give offsets, where `exec` would allocate a match on every request.
function plainPath(target: string): string | undefined {
  ORIGIN.lastIndex = 0
  if (target[0] !== '/') ORIGIN.test(target)
  PLAIN_PATH.lastIndex = ORIGIN.lastIndex
  return PLAIN_PATH.test(target) ? target.slice(ORIGIN.lastIndex, PLAIN_PATH.lastIndex) : undefined
}

function decodeRun(run: string): string {
  try {
    return decodeURIComponent(run).replaceAll('/', ENCODED_SLASH)
  } catch {
    return BROKEN_ESCAPE
  }
}

/** Turns a piece of a canonical path into the value that the handler gets. */
export function toValue(piece: string): string {
  if (!STAND_IN.test(piece)) return piece
  const value = piece.replace(/\udc2f/gu, '/')
  if (STAND_IN.test(value)) throw new HttpError(400, 'The path has a malformed percent-escape')
  return value
}

/** Lower case that keeps every offset, so that values can be cut from the original. */
export function foldCase(text: string): string {
  return text.replace(/\p{Lu}/gu, (char) => {
    const lower = char.toLowerCase()
    return lower.length === char.length ? lower : char
  })
}

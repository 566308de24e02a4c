import { toText } from '../../values/text.ts'
import { type Duration, toHttpDate, toSeconds } from './duration.ts'

export interface TCookieAttributes {
  expires?: Date | string | number
  /** Seconds, or a string such as `'7d'`. 0 deletes the cookie. */
  maxAge?: Duration
  domain?: string
  path?: string
  secure?: boolean
  httpOnly?: boolean
  /** `true` is `Strict`. */
  sameSite?: boolean | 'Strict' | 'Lax' | 'None' | 'strict' | 'lax' | 'none'
  partitioned?: boolean
  priority?: 'Low' | 'Medium' | 'High' | 'low' | 'medium' | 'high'
}

export interface TSetCookieData {
  value: string
  attrs: TCookieAttributes
}

// Wider than the RFC's token, since names such as `app:lang` are in real use.
const NAME = /^[!#-+\--:<>-~]+$/

/** A negative age is a common way to delete a cookie. */
export function cookieSeconds(maxAge: Duration): number {
  return toSeconds(typeof maxAge === 'number' ? Math.max(0, maxAge) : maxAge)
}

/** Browsers ignore a line that lacks these, also one that deletes a cookie. What the caller has set stays. */
function withRequired(name: string, attrs: TCookieAttributes): TCookieAttributes {
  const [prefixed, host, http] = /^__(?:(Host-)|Secure-|(?=Http-))(Http-)?/i.exec(name) ?? []
  if (!prefixed && !attrs.partitioned && !/^none$/i.test(String(attrs.sameSite))) return attrs
  const complete = { ...attrs }
  if (host) complete.path ??= '/'
  complete.secure ??= true
  if (http && !/^__Secure-/i.test(name)) complete.httpOnly ??= true
  return complete
}

/** Writes one `Set-Cookie` line. Nothing given can add an attribute to it. */
export function renderCookie(name: string, value: string, attrs: TCookieAttributes): string {
  const refuse = (problem: string): never => {
    throw new TypeError(`Invalid cookie ${JSON.stringify(name)}: ${problem}`)
  }
  if (typeof name !== 'string' || !NAME.test(name))
    refuse('a name is ASCII without spaces, quotes, "=", "," or ";"')
  if (value === undefined || value === null) refuse('it has no value')
  const text = (label: string, given: unknown, valid: RegExp): string =>
    valid.test(given as string) ? `${label}=${given}` : refuse(`${JSON.stringify(given)} is no ${label}`)
  const choice = (label: string, given: string, valid: RegExp): string => {
    const word = String(given)
    return text(label, word.slice(0, 1).toUpperCase() + word.slice(1).toLowerCase(), valid)
  }

  const parts = [`${name}=${encodeURIComponent(toText(value, `cookie "${name}"`).toWellFormed())}`]
  for (const [key, given] of Object.entries(withRequired(name, attrs))) {
    // Only an age and a date mean something by 0.
    if (!given && !(typeof given === 'number' && /^(maxAge|expires)$/.test(key))) continue
    if (key === 'expires') parts.push(`Expires=${toHttpDate(given)}`)
    else if (key === 'maxAge') parts.push(`Max-Age=${cookieSeconds(given)}`)
    else if (key === 'domain') parts.push(text('Domain', given, /^[\w.-]+$/))
    else if (key === 'path') parts.push(text('Path', given, /^[ -:<-~]+$/))
    else if (key === 'secure') parts.push('Secure')
    else if (key === 'httpOnly') parts.push('HttpOnly')
    else if (key === 'partitioned') parts.push('Partitioned')
    else if (key === 'sameSite')
      parts.push(choice('SameSite', given === true ? 'Strict' : given, /^(Strict|Lax|None)$/))
    else if (key === 'priority') parts.push(choice('Priority', given, /^(Low|Medium|High)$/))
    else refuse(`"${key}" is not an attribute`)
  }
  return parts.join('; ')
}

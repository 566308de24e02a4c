import { checkOption, checkOptionNames } from '../../values/options.ts'

const DEFAULTS = {
  contentSecurityPolicy: "default-src 'self'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'",
  crossOriginOpenerPolicy: 'same-origin',
  crossOriginResourcePolicy: 'same-origin',
  referrerPolicy: 'no-referrer',
  xContentTypeOptions: 'nosniff',
  xFrameOptions: 'SAMEORIGIN',
  // Browsers remember it, so it is never sent unasked.
  strictTransportSecurity: false,
}

/** Each is the header's value, or `false` to leave it out. */
export type SecurityHeadersOptions = Partial<Record<keyof typeof DEFAULTS, string | false>>

/**
 * Gives the headers that most sites should send.
 *
 * @example
 * createHttpApp({ defaultHeaders: securityHeaders({ strictTransportSecurity: 'max-age=31536000' }) })
 */
export function securityHeaders(options: SecurityHeadersOptions = {}): Record<string, string> {
  checkOptionNames(options, Object.keys(DEFAULTS).join(', '))
  const headers: Record<string, string> = {}
  for (const [key, fallback] of Object.entries(DEFAULTS)) {
    const value = options[key as keyof typeof DEFAULTS] ?? fallback
    checkOption(key, value === false || typeof value === 'string', 'a string or false')
    if (typeof value === 'string')
      headers[key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)] = value
  }
  return headers
}

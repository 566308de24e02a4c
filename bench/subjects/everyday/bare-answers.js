// What the bare servers work out for each request in the same way.
import { createHash, createHmac } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { CATALOGUE, ON_WORKERD, ORIGIN, SECRET } from './api.js'

export const FILE_TYPES = { 'small.css': 'text/css', 'large.png': 'image/png' }

export const signedCookie = (name, value) =>
  `${name}=${value}.${createHmac('sha256', SECRET).update(value).digest('base64url')}; Path=/; HttpOnly; SameSite=Lax`

export function catalogue() {
  const text = JSON.stringify(CATALOGUE)
  const headers = {
    'content-type': 'application/json',
    'content-security-policy':
      "default-src 'self'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'",
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-resource-policy': 'same-origin',
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'x-frame-options': 'SAMEORIGIN',
    'access-control-allow-origin': ORIGIN,
    vary: 'Origin, Accept-Encoding',
    etag: `W/"${createHash('sha1').update(text).digest('base64url')}"`,
  }
  if (ON_WORKERD) return { body: text, headers }
  headers['content-encoding'] = 'gzip'
  return { body: gzipSync(text), headers }
}

import { LimitError } from '../errors/http-error.ts'
import { type Fields, toFields } from '../request/fields.ts'
import { fromBinaryString } from './bytes.ts'
import { charsetOf, decodeText } from './charset.ts'

export function checkFieldCount(count: number, maxFields: number): void {
  if (count > maxFields) throw new LimitError(413, `The form has more fields than maxFields (${maxFields})`)
}

/** Decodes percent-escapes as bytes of a charset. A `%` that starts none stays as it is. */
export function decodeEscapes(text: string, charset: string): string {
  try {
    if (charset === 'utf-8') return decodeURIComponent(text)
  } catch {
    // The slow way keeps a stray `%`, and names the cause of anything worse.
  }
  // A run goes on through plain ASCII, since the second byte of a Shift_JIS character need not be escaped.
  return text.replace(/%[\da-f]{2}[ -~]*/gi, (run) => {
    const binary = run.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
    // The leading space keeps a value from being taken for a byte-order mark.
    return decodeText(fromBinaryString(` ${binary}`), charset).slice(1)
  })
}

/** Parses `application/x-www-form-urlencoded`. Unlike `URLSearchParams` it knows charsets, and never guesses. */
export function parseForm(bytes: Uint8Array, declared: string | undefined, maxFields: number): Fields {
  // Escapes stand for bytes of a charset that extends ASCII, which UTF-16 does not.
  const charset = charsetOf(bytes, declared).replace(/^utf-?(16.*|8)/, 'utf-8')
  const decode = (text: string) => decodeEscapes(text.replaceAll('+', ' '), charset)
  const pairs: [string, string][] = []
  // A form sent from a file ends with that file's last line end.
  for (const [pair] of decodeText(bytes, declared)
    .replace(/\r?\n$|\r$/, '')
    .matchAll(/[^&]+/g)) {
    checkFieldCount(pairs.length + 1, maxFields)
    const equals = `${pair}=`.indexOf('=')
    pairs.push([decode(pair.slice(0, equals)), decode(pair.slice(equals + 1))])
  }
  return toFields(pairs)
}

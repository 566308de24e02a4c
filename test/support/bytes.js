import { createHash } from 'node:crypto'

export const MiB = 1024 * 1024

export const zeros = (length) => Buffer.alloc(length)

/** Incompressible, and the same on every run. */
export const noise = (length) => createHash('shake256', { outputLength: length }).update('noise').digest()

export const sha = (bytes) => createHash('sha256').update(bytes).digest('hex')

export const join = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)))

export const utf16 = (text, order = 'le') => {
  const bytes = Buffer.from(`\ufeff${text}`, 'utf16le')
  return order === 'le' ? bytes : bytes.swap16()
}

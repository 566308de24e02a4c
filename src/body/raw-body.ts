import type { Context } from '../context/context.ts'
import { defineSlot } from '../context/slots.ts'
import { inflate } from './inflate.ts'
import { readBody } from './read.ts'

interface DecodableBytes extends Uint8Array<ArrayBuffer> {
  toString(encoding?: string): string
}

/** A `Buffer` where the runtime has one. Elsewhere, bytes whose `toString()` decodes them as a `Buffer`'s does. */
export type BodyBytes = typeof globalThis extends { Buffer: { alloc(size: number): infer Bytes } }
  ? Bytes
  : DecodableBytes

function decodeAs(this: Uint8Array, encoding = 'utf8'): string {
  const each = (write: (byte: number) => string) => Array.from(this, write).join('')
  const name = encoding.toLowerCase()
  if (name === 'hex') return each((byte) => byte.toString(16).padStart(2, '0'))
  if (name === 'latin1' || name === 'binary') return each((byte) => String.fromCharCode(byte))
  if (name === 'base64') return btoa(decodeAs.call(this, 'latin1'))
  return new TextDecoder(name === 'utf16le' ? 'utf-16le' : name, { ignoreBOM: true }).decode(this)
}

function toBodyBytes({ buffer, byteOffset, length }: Uint8Array): BodyBytes {
  const { Buffer } = globalThis as {
    Buffer?: { from(buffer: ArrayBufferLike, at: number, length: number): BodyBytes }
  }
  if (Buffer) return Buffer.from(buffer, byteOffset, length)
  return Object.defineProperty(new Uint8Array(buffer, byteOffset, length), 'toString', {
    value: decodeAs,
  }) as BodyBytes
}

const rawBody = /* @__PURE__ */ defineSlot((ctx) => readBody(ctx, inflate, toBodyBytes))

export function rawBodyOf(ctx: Context): Promise<BodyBytes> {
  return ctx.get(rawBody)
}

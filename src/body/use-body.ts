import { defineComposable } from '../context/slots.ts'
import { fullType } from '../http/content/content-types.ts'
import { isJsonType, mediaType } from '../http/content/media-type.ts'
import { inflate } from './inflate.ts'
import { parsedBody } from './parse.ts'
import { type BodyPart, partsOf } from './parts.ts'
import { type BodyBytes, rawBodyOf } from './raw-body.ts'

/**
 * Reads the request's body, under the limits. Nothing is read until it is asked for.
 *
 * @example
 * const note = await useBody().parseBody<{ title: string }>()
 */
export const useBody = /* @__PURE__ */ defineComposable((ctx) => {
  const is = (type: string): boolean => {
    const actual = mediaType(ctx.header('content-type'))
    const wanted = fullType(type)
    if (type.toLowerCase() === 'json') return isJsonType(actual)
    if (type.toLowerCase() === 'xml' && actual === 'text/xml') return true
    return wanted.endsWith('/*') ? actual.startsWith(wanted.slice(0, -1)) : actual === wanted
  }
  return {
    /** JSON as its value, a form as a record, anything else as a string, and no body as `undefined`. */
    parseBody: <Body = unknown>(): Promise<Body> => parsedBody(ctx, inflate) as Promise<Body>,
    rawBody: (): Promise<BodyBytes> => rawBodyOf(ctx),
    /** The parts of a multipart body as they arrive, in constant memory. */
    parts: (): AsyncGenerator<BodyPart, void> => partsOf(ctx),
    /** Takes a full type, `image/*`, or a short name such as `json`, `urlencoded` or `form-data`. */
    is,
    contentIs: is,
  }
})

import { HttpError, LimitError } from '../errors/http-error.ts'

const QUOTE = 34
const BACKSLASH = 92
// A square bracket is 32 less than its brace.
const OPENING_BRACE = 123
const CLOSING_BRACE = 125

// Only text with one of these can hold a forbidden key, so other text is not walked.
const MAY_POLLUTE = /proto|\\u/

/** Parses JSON that is safe to merge into other objects and to walk by recursion. */
export function parseJson(text: string, maxDepth: number): unknown {
  if (text.length > maxDepth) checkDepth(text, maxDepth)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (error) {
    throw new HttpError(400, (error as Error).message)
  }
  if (MAY_POLLUTE.test(text)) checkKeys(value)
  return value
}

function checkDepth(text: string, maxDepth: number): void {
  let depth = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === QUOTE) {
      while (++at < text.length && text.charCodeAt(at) !== QUOTE) if (text.charCodeAt(at) === BACKSLASH) at++
    } else if ((code | 32) === CLOSING_BRACE) {
      depth--
    } else if ((code | 32) === OPENING_BRACE && ++depth > maxDepth) {
      throw new LimitError(413, `JSON is nested deeper than maxDepth (${maxDepth})`)
    }
  }
}

function checkKeys(root: unknown): void {
  for (const pending = [root]; pending.length; ) {
    const value = pending.pop()
    if (typeof value !== 'object' || !value) continue
    const { constructor: own } = value
    if (
      Object.hasOwn(value, '__proto__') ||
      (typeof own === 'object' && own && Object.hasOwn(own, 'prototype'))
    ) {
      throw new HttpError(400, 'JSON has a forbidden key: __proto__ or constructor.prototype')
    }
    for (const child of Object.values(value)) pending.push(child)
  }
}

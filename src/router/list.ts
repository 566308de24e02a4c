import { PatternRouter } from 'hono/router/pattern-router'
import type { Compile, Entry, Lookup } from './lookup.ts'

// PatternRouter ignores a trailing slash, so both sides end in a segment of ours.
const END = '/_'

const EXPRESSIONS = /* @__PURE__ */ new Map([
  [':', '[^/]+'],
  ['*', '[^]*'],
  ['', '(?:)'],
])

/** The small way, for a bundle whose size counts: an expression for each route, tried in turn. */
export const compileList: Compile = <T>(entries: Entry<T>[]): Lookup<T> => {
  const router = new PatternRouter<Entry<T>>()
  for (const entry of entries) {
    const segments = entry.shape.map((text, at) =>
      EXPRESSIONS.has(text) ? `/:p${at}{${EXPRESSIONS.get(text)}}` : `/${text}`,
    )
    router.add('ALL', segments.join('') + END, entry)
  }
  return (compared, original, start) => {
    for (const [{ route, names, split }, values] of router.match('ALL', compared.slice(start) + END)[0]) {
      const pieces = split ? split(compared, original) : (Object.values(values).filter(Boolean) as string[])
      if (pieces) return { route, names, pieces }
    }
    return undefined
  }
}

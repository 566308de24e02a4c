import { HttpError } from '../http/status/http-error.ts'
import { toValue } from './path.ts'
import { isWildcard, type Token } from './pattern.ts'
import type { Variant } from './variant.ts'

/** Values from the path, by name. A name that the pattern repeats gives an array. */
export type RouteParams = Record<string, string | string[]>

/** Gives the raw pieces of `original` that the variant's parameters take, or nothing if it does not fit. */
export type Splitter = (compared: string, original: string) => string[] | undefined

// Characters given to constraints in one match. A constraint has to be tried for each start and each end.
const MAX_CONSTRAINT_WORK = 200_000

/**
 * Splits a path among a variant's parameters, each taking the shortest piece that lets the rest fit.
 * A regular expression would backtrack polynomially on `/:a-:b-:c`. This remembers the stretch in which
 * each token has failed, and never starts it there again, so its time is linear in the path.
 */
export function splitterFor({ segments }: Variant): Splitter {
  const tokens: Token[] = segments.flatMap((segment) => ['/', ...segment])
  return (path, original) => {
    const pieces: string[] = []
    let work = 0
    const failed: [from: number, to: number][] = []

    const fits = (index: number, start: number): boolean => {
      const token = tokens[index]
      if (token === undefined) return start === path.length
      if (typeof token === 'string')
        return path.startsWith(token, start) && fits(index + 1, start + token.length)
      const stretch = failed[index]
      if (stretch && start >= stretch[0] && start <= stretch[1]) return false

      const wild = isWildcard(token)
      const slash = wild ? -1 : path.indexOf('/', start)
      const limit = slash < 0 ? path.length : slash
      const next = tokens[index + 1]
      const shortest = wild ? start : start + 1
      for (let end = next ? shortest : Math.max(shortest, limit); end <= limit; end++) {
        const possible = typeof next !== 'string' || path.startsWith(next, end)
        if (token.constraint) work += possible ? end - start : 1
        if (work > MAX_CONSTRAINT_WORK) throw new HttpError(414, 'The path can be split in too many ways')
        if (!possible) continue
        if (token.constraint?.test(toValue(original.slice(start, end))) !== false && fits(index + 1, end)) {
          pieces.unshift(original.slice(start, end))
          return true
        }
      }
      // A constraint can accept from a later start what it refused from this one.
      failed[index] = [start, token.constraint ? start : limit]
      return false
    }
    return fits(0, 0) ? pieces : undefined
  }
}

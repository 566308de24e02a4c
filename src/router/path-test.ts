import { splitterFor } from './match.ts'
import { isWildcard, type Pattern } from './pattern.ts'
import {
  comparable,
  isBare,
  isLiteral,
  type RouterOptions,
  trimPath,
  type Variant,
  variantsOf,
} from './variant.ts'

export type PathTest = (path: string) => boolean

/** Tells whether a middleware's pattern covers a canonical path. `/admin/*` covers `/admin` too. */
export function pathTest(pattern: Pattern, options: RouterOptions): PathTest {
  const variants = variantsOf(pattern, options, true)
  const splitters = variants.map(splitterFor)
  // Most paths are told apart by the leading literals alone, and `/admin/*` needs nothing more.
  const { segments } = variants[0] as Variant
  const depth = segments.findIndex((segment) => !isLiteral(segment))
  const prefix = segments
    .slice(0, depth < 0 ? undefined : depth)
    .map((segment) => `/${segment}`)
    .join('')
  const tail = segments[depth] ?? []
  const coversAll = depth === segments.length - 1 && isBare(tail) && tail.some(isWildcard)
  return (path) => {
    const original = trimPath(path, options)
    const compared = comparable(original, options)
    if (!compared.startsWith(prefix)) return false
    if (coversAll) return (compared[prefix.length] ?? '/') === '/'
    return splitters.some((split) => split(compared, original))
  }
}

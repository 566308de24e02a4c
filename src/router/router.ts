import { buildLayers, type Layer, type Shape } from './layers.ts'
import { type RouteParams, type Splitter, splitterFor } from './match.ts'
import { toValue } from './path.ts'
import { isWildcard, type Param, type Pattern } from './pattern.ts'
import {
  comparable,
  isBare,
  isLiteral,
  type RouterOptions,
  trimPath,
  type Variant,
  variantsOf,
} from './variant.ts'

export interface Routable {
  method: string
  pattern: Pattern
}

/** The parameters that take a piece, and for each whether the pattern repeats its name. */
type Names = [name: string, repeated: boolean][]

/** Where RegExpRouter has put the capture of each segment. */
type Positions = Record<number, number>

export interface Match<T> {
  route: T
  names: Names
  /** Not yet decoded. */
  pieces: string[]
}

interface Entry<T> {
  route: T
  shape: Shape
  names: Names
  /** Decides where the shape alone cannot. */
  split: Splitter | undefined
}

/** The routes that start with the same literal segments. */
interface Group<T> {
  children: Map<string, Group<T>>
  members: [route: T, variant: Variant, depth: number][]
  layers?: Layer<Entry<T>>[]
}

interface Table<T> {
  /** By length first, which spares most other paths the hashing. */
  fixed: (Map<string, Match<T>> | undefined)[]
  root: Group<T>
}

// No client can send it.
const ANY_METHOD = ''

const SAFE_LITERAL = /^[\w.~\u00a0-\uffff-]*$/

/**
 * Finds the route for a method and a canonical path. Paths without parameters are in a map. The rest are
 * grouped by their leading literals, which outrank all else, and each group compiles on its first use:
 * neither the start nor a request pays for the size of the table.
 */
export class Router<T extends Routable> {
  readonly #methods: string[]
  readonly #routes: T[]
  readonly #options: RouterOptions
  readonly #tables = new Map<string, Table<T>>()

  constructor(routes: T[], options: RouterOptions) {
    this.#methods = [...new Set(routes.map((route) => route.method))]
    this.#routes = routes
    this.#options = options
  }

  find(method: string, path: string): Match<T> | undefined {
    const original = trimPath(path, this.#options)
    const compared = comparable(original, this.#options)
    const table = this.#tables.get(method) ?? this.#table(method)
    return table.fixed[compared.length]?.get(compared) ?? this.#search(table.root, compared, original, 0)
  }

  /** The methods that have a route for the path. */
  methodsFor(path: string): string[] {
    return this.find(ANY_METHOD, path) ? this.#methods.filter((method) => this.find(method, path)) : []
  }

  #table(requested: string): Table<T> {
    // Clients can invent methods without end, so those that no route has share one table.
    const method =
      requested === 'HEAD' || requested === ANY_METHOD || this.#methods.includes(requested)
        ? requested
        : 'ALL'
    const table: Table<T> = this.#tables.get(method) ?? { fixed: [], root: newGroup() }
    if (this.#tables.has(method)) return table
    this.#tables.set(method, table)

    const own = this.#routes.filter(
      (route) =>
        method === ANY_METHOD || route.method === method || (method !== 'HEAD' && route.method === 'ALL'),
    )
    const borrowed = method === 'HEAD' ? this.#routes.filter((route) => /^(GET|ALL)$/.test(route.method)) : []
    const variants = [...own, ...borrowed]
      .flatMap((route) => variantsOf(route.pattern, this.#options).map((variant) => ({ route, variant })))
      .sort(({ variant: a }, { variant: b }) => (a.rank < b.rank ? -1 : +(a.rank > b.rank)))

    for (const { route, variant } of variants) {
      const depth = variant.segments.findIndex((segment) => !isLiteral(segment))
      if (depth < 0) {
        const path = `/${variant.segments.join('/')}`
        const sameLength = table.fixed[path.length] ?? new Map()
        table.fixed[path.length] = sameLength
        if (!sameLength.has(path))
          sameLength.set(path, { route, names: namesOf(route.pattern, variant), pieces: [] })
        continue
      }
      let group = table.root
      for (const segment of variant.segments.slice(0, depth)) {
        const child = group.children.get(String(segment)) ?? newGroup()
        group.children.set(String(segment), child)
        group = child
      }
      group.members.push([route, variant, depth])
    }
    return table
  }

  #entry(route: T, variant: Variant, depth: number): Entry<T> {
    const shape: Shape = []
    let exact = !this.#options.ignoreCase
    for (const segment of variant.segments.slice(depth)) {
      const plain = isLiteral(segment) && SAFE_LITERAL.test(String(segment))
      const wild = segment.some(isWildcard)
      shape.push(plain ? String(segment) : wild ? '*' : ':')
      exact &&= plain || (isBare(segment) && !wild)
      if (wild) break
    }
    return {
      route,
      shape,
      names: namesOf(route.pattern, variant),
      split: exact ? undefined : splitterFor(variant),
    }
  }

  #search(group: Group<T>, compared: string, original: string, start: number): Match<T> | undefined {
    const slash = group.children.size ? compared.indexOf('/', start + 1) : -1
    const child = slash > 0 && group.children.get(compared.slice(start + 1, slash))
    const deeper = child && this.#search(child, compared, original, slash)
    if (deeper) return deeper

    group.layers ??= buildLayers(group.members.map((member) => this.#entry(...member)))
    const rest = compared.slice(start)
    for (const { router } of group.layers) {
      const [found, captures] = router.match('ALL', rest) as [[Entry<T>[], Positions][], string[]]
      // More than one, where RegExpRouter takes `/a/*` to cover `/a`.
      for (const [entries, positions] of found) {
        for (const entry of entries) {
          const pieces = entry.split
            ? entry.split(compared, original)
            : captured(entry.shape, captures, positions)
          if (pieces) return { route: entry.route, names: entry.names, pieces }
        }
      }
    }
    return undefined
  }
}

function namesOf(pattern: Pattern, { segments, emptyTail }: Variant): Names {
  const namesIn = (tokens: Pattern) => tokens.flat().flatMap((token) => (token as Param).name ?? [])
  const all = namesIn(pattern)
  return [...namesIn(segments), ...(emptyTail ? ['*'] : [])].map((name) => [
    name,
    all.indexOf(name) !== all.lastIndexOf(name),
  ])
}

function captured(shape: Shape, captures: string[], positions: Positions): string[] {
  const pieces: string[] = []
  for (let index = 0; index < shape.length; index++) {
    if (shape[index] === ':') pieces.push(captures[positions[index] as number] as string)
  }
  return pieces
}

function newGroup<T>(): Group<T> {
  return { children: new Map(), members: [] }
}

/** Decodes a match's values. A broken escape in one is a 400. */
export function paramsOf({ names, pieces }: Match<unknown>): RouteParams {
  const params: RouteParams = {}
  let index = 0
  for (const [name, repeated] of names) {
    const value = toValue(pieces[index++] ?? '')
    params[name] = repeated
      ? [...(Object.hasOwn(params, name) ? (params[name] as string[]) : []), value]
      : value
  }
  return params
}

import { RegExpRouter } from 'hono/router/reg-exp-router'

/**
 * A pattern that RegExpRouter cannot misread: each segment is plain text, `:` for any one segment,
 * or a final `*` for all the rest.
 */
export type Shape = string[]

export interface Layer<T> {
  router: RegExpRouter<T[]>
  /** The entries of each shape, in order of precedence. */
  entries: Map<string, T[]>
  /** What kind of segment follows each prefix. */
  branches: Map<string, string>
}

// A match costs in proportion to the capture groups of the whole expression.
const MAX_SHAPES = 32

/**
 * Spreads entries, given in order of precedence, over RegExpRouters that are tried in turn.
 * RegExpRouter throws where a literal and a parameter follow one prefix, so such entries go to a later layer.
 * Two shapes that one path can fit always part in that way, so the first layer that matches has the winner.
 */
export function buildLayers<T extends { shape: Shape }>(entries: T[]): Layer<T>[] {
  const layers: Layer<T>[] = []
  for (const entry of entries) {
    const branches: [prefix: string, kind: string][] = []
    let path = ''
    entry.shape.forEach((segment, index) => {
      branches.push([path, segment === ':' || segment === '*' ? segment : ''])
      path += segment === ':' ? `/:${index}` : `/${segment}`
    })
    const clashes = (layer: Layer<T>) =>
      branches.some(([prefix, kind]) => (layer.branches.get(prefix) ?? kind) !== kind)
    let at = layers.findLastIndex(clashes) + 1
    while (
      layers[at] &&
      !layers[at]?.entries.has(path) &&
      (layers[at] as Layer<T>).entries.size >= MAX_SHAPES
    )
      at++
    layers[at] ??= { router: new RegExpRouter(), entries: new Map(), branches: new Map() }
    const layer = layers[at] as Layer<T>

    for (const [prefix, kind] of branches) layer.branches.set(prefix, kind)
    const sameShape = layer.entries.get(path) ?? []
    if (sameShape.push(entry) > 1) continue
    layer.entries.set(path, sameShape)
    layer.router.add('ALL', path, sameShape)
  }
  return layers
}

import { toText } from '../../values/text.ts'

type Names = '*' | string | RegExp | (string | RegExp)[]

/** Which headers or cookies pass, and what is then changed. */
export interface ProxyFilter {
  allow?: Names
  /** Wins over `allow`. */
  block?: Names
  /** Values to set, or a function from what has passed to what is sent. */
  overwrite?: Record<string, string> | ((values: Record<string, string>) => Record<string, string>)
}

type Normalise = (name: string) => string

function covers(names: Names | undefined, name: string, normalise: Normalise): boolean {
  return [names ?? []].flat().some((entry) =>
    // `search`, since `test` remembers its place in a global expression.
    typeof entry === 'string' ? entry === '*' || normalise(entry) === name : name.search(entry) >= 0,
  )
}

/** `byDefault` decides where there is no `allow`. */
export function applyFilter(
  entries: [string, string][],
  filter: ProxyFilter | undefined,
  byDefault: (name: string) => boolean = () => false,
  normalise: Normalise = String,
): [string, string][] {
  if (!filter) return entries.filter(([name]) => byDefault(name))
  const { allow, block, overwrite } = filter
  const passed = entries.filter(
    ([name]) => (allow ? covers(allow, name, normalise) : byDefault(name)) && !covers(block, name, normalise),
  )
  const changes =
    typeof overwrite === 'function' ? overwrite(Object.fromEntries(passed.toReversed())) : overwrite
  const changed = new Map(
    Object.entries(changes ?? {}).map(([name, value]) => [
      normalise(name),
      toText(value, `proxy overwrite "${name}"`),
    ]),
  )
  return typeof overwrite === 'function'
    ? [...changed]
    : [...passed.filter(([name]) => !changed.has(name)), ...changed]
}

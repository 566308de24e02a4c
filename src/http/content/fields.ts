/** Named values without a prototype. A repeated name gives an array, and so does one that ends in `[]`. */
export type Fields<Value = string> = Record<string, Value | Value[]>

export function toFields<Value>(pairs: Iterable<[string, Value]>): Fields<Value> {
  const groups = new Map<string, Value[]>()
  for (const [name, value] of pairs) {
    if (!groups.get(name)?.push(value)) groups.set(name, [value])
  }
  const fields: Fields<Value> = Object.create(null)
  for (const [name, values] of groups) {
    fields[name] = values.length > 1 || name.endsWith('[]') ? values : (values[0] as Value)
  }
  return fields
}

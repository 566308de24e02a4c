export type Field = [name: string, value: string | Blob]

/** Data can have a member of that name. */
type Texted = { toString?: { call?: unknown } }

export function refuse(name: string): never {
  throw new TypeError(`"${name}" cannot be sent`)
}

/** Whether an object's members are all there is to it. A `Map`, a promise and bytes have more. */
export function isPlain(value: unknown): value is object {
  return Array.isArray(value) || {}.toString.call(value) === '[object Object]'
}

/** What stands for a value, as text does for a date. An invalid date has nothing. */
export function written(name: string, value: unknown): unknown {
  return (value as Date | undefined)?.toJSON?.call ? ((value as Date).toJSON() ?? refuse(name)) : value
}

/**
 * Spreads a value over the flat fields of a query or a form: `tags=a&tags=b`, `lines[0][qty]=2`.
 * `null` and `[]` give none.
 */
export function toFields(name: string, given: unknown, nested?: boolean): Field[] {
  const value = written(name, given)
  if (value == null) return []
  if (value instanceof Blob) return [[name, value]]
  const isList = Array.isArray(value)
  // A scalar, or an object with a text of its own, such as an id.
  if (
    Object(value) !== value ||
    ((isPlain(value) || refuse(name)) &&
      !isList &&
      (value as Texted).toString?.call &&
      `${value}` !== '[object Object]')
  ) {
    // `Cs` is half a character, which has no UTF-8.
    return [[name, /\p{Cs}/u.test(name + value) ? refuse(name) : `${value}`]]
  }
  const repeats = isList && !nested && !value.some((item) => isPlain(written(name, item)))
  const fields = Object.entries(value).flatMap(([key, member]) => {
    const inner = repeats ? name : `${name}[${key}]`
    const found = toFields(inner, member, true)
    // Such a key would read as a path, and a list would close up over an item without fields.
    return /[[\]]|^$|__proto__/.test(key) || (isList && member != null && !found[0]) ? refuse(inner) : found
  })
  return isList || fields[0] ? fields : refuse(name)
}

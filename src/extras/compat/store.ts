import { attachHook } from '../../context/store.ts'

export type TEmpty = Record<never, never>

/** What `attachHook` adds. */
export type THook<Value = string, Name extends PropertyKey = 'value'> = Record<Name, Value>

type Fields<Value> = unknown extends Value ? Record<PropertyKey, unknown> : Required<NonNullable<Value>>

/** One named slot, whose value is an object that is read and written by its fields. */
export interface LegacyStore<Value> {
  value: Value | undefined
  /** The field, which `make` gives if it is not set. */
  init<Name extends keyof Fields<Value>>(name: Name, make: () => Fields<Value>[Name]): Fields<Value>[Name]
  get<Name extends keyof Fields<Value>>(name: Name): Fields<Value>[Name] | undefined
  set<Name extends keyof Fields<Value>>(name: Name, value: Fields<Value>[Name]): Fields<Value>[Name]
  has(name: keyof Fields<Value>): boolean
  del(name: keyof Fields<Value>): void
  /** The field, as a value to read and assign. */
  hook<Name extends keyof Fields<Value>>(
    name: Name,
  ): { value: Fields<Value>[Name]; readonly isDefined: boolean }
  entries(): [string, unknown][]
  clear(): void
}

type Values = Record<PropertyKey, unknown>

// Wooks's composables keep their state in these. Ambit's do not, so a write there would be lost unseen.
const BUILT_IN: [store: string, fields: RegExp, instead: string][] = [
  ['status', /^code$/, 'useStatus()'],
  ['setHeader', /^/, 'useSetHeaders()'],
  ['setCookies', /^/, 'useSetCookies()'],
  ['response', /^responded$/, 'useResponse()'],
  ['request', /^(rawBody|parsed|maxCompressed|maxInflated|maxRatio|readTimeoutMs)$/, 'useRequest()'],
]

/** Adds the methods to a slot. `fallback` is read while the slot has no value. */
export function withFields(
  storeName: PropertyKey,
  slot: { value: unknown },
  fallback?: object,
): LegacyStore<unknown> {
  const [, reserved, instead] = BUILT_IN.find(([name]) => name === storeName) ?? []
  const values = (): Values => (slot.value ?? fallback ?? {}) as Values
  const check = (name: PropertyKey): void => {
    if (!reserved?.test(String(name))) return
    throw new TypeError(`The store "${String(storeName)}" does not hold "${String(name)}": use ${instead}`)
  }
  const get = (name: PropertyKey): unknown => {
    check(name)
    return Object.hasOwn(values(), name) ? values()[name] : undefined
  }
  const set = (name: PropertyKey, value: unknown): unknown => {
    check(name)
    slot.value = values()
    // Not an assignment: a name from a request may be `__proto__`.
    Object.defineProperty(slot.value, name, { value, writable: true, enumerable: true, configurable: true })
    return value
  }
  const has = (name: PropertyKey): boolean => get(name) !== undefined
  return Object.assign(slot, {
    get,
    set,
    has,
    init: (name: PropertyKey, make: () => unknown) => (has(name) ? get(name) : set(name, make())),
    del: (name: PropertyKey) => void set(name, undefined),
    hook(name: PropertyKey) {
      const hook = attachHook({}, { get: () => get(name), set: (value) => set(name, value) })
      return attachHook(hook, { get: () => has(name) }, 'isDefined')
    },
    entries: () => Object.entries(values()),
    clear() {
      slot.value = {}
    },
  })
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && !!value && !(Symbol.iterator in value)
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

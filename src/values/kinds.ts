export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && !!value && !(Symbol.iterator in value)
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

/** `Map` for a map and `Object` for plain data, whichever realm or library has made it. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

// By their methods, which data never has: other libraries' classes are not the runtime's own.
export function isResponse(value: unknown): value is Response {
  return typeof (value as Response | undefined)?.arrayBuffer === 'function' && 'status' in (value as object)
}

export function isBlob(value: unknown): value is Blob {
  return typeof (value as Blob | undefined)?.arrayBuffer === 'function' && 'stream' in (value as object)
}

/** Goes on at once with a plain value, and later with a promise. */
export function andThen<T>(value: T | PromiseLike<T>, next: (value: T) => unknown): unknown {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value)
}

/** Gives what `work` gives, or what `recover` makes of its throw or its rejection. */
export function attempt(work: () => unknown, recover: (error: unknown) => unknown): unknown {
  let result: unknown
  try {
    result = work()
  } catch (error) {
    return recover(error)
  }
  return result instanceof Promise ? result.catch(recover) : result
}

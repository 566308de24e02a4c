import { AsyncLocalStorage } from 'node:async_hooks'

/** What V8 carries from one task to the next. Deno keeps an object there, with a key for each storage. */
type Frame = Record<string, unknown> | undefined

interface Core {
  getAsyncContext(): Frame
  setAsyncContext(frame: Frame): void
}

type Methods = Pick<AsyncLocalStorage<unknown>, 'run' | 'getStore' | 'enterWith'>

function methodsOver({ getAsyncContext, setAsyncContext }: Core): Methods {
  // Text, since Deno takes a frame with symbols alone for an empty one. Each copy of the package has its own.
  const key = `ambit ${crypto.randomUUID()}`
  return {
    getStore: () => getAsyncContext()?.[key],
    enterWith: (store) => setAsyncContext({ ...getAsyncContext(), [key]: store }),
    run<Result>(store: unknown, callback: (...args: unknown[]) => Result, ...args: unknown[]): Result {
      const outer = getAsyncContext()
      setAsyncContext(outer ? { ...outer, [key]: store } : { [key]: store })
      try {
        return callback(...args)
      } finally {
        setAsyncContext(outer)
      }
    },
  }
}

/** Whether these and Deno's own storages keep each other's values, whichever is inside the other. */
function getsAlong(ours: Methods): boolean {
  const theirs = new AsyncLocalStorage()
  const both = (): boolean => ours.getStore() === 1 && theirs.getStore() === 2
  return ours.run(1, () => theirs.run(2, both)) && theirs.run(2, () => ours.run(1, both))
}

/**
 * Has a storage keep its value in the frame itself. Deno's own puts it in a `WeakMap`, so that the next collection
 * copies every request's context, dead or not. Where Deno's insides are not as expected, the storage stays as it is.
 */
export function shortenStorage(storage: object): void {
  try {
    const { Deno } = globalThis as unknown as { Deno: { internal: symbol } & Record<symbol, { core: Core }> }
    const methods = methodsOver((Deno[Deno.internal] as { core: Core }).core)
    if (getsAlong(methods)) Object.assign(storage, methods)
  } catch {
    // They are not.
  }
}

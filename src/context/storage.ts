import { AsyncLocalStorage } from 'node:async_hooks'
import type { Context, EventContext } from './context.ts'

export const storage: AsyncLocalStorage<Context | undefined> = /* @__PURE__ */ new AsyncLocalStorage()

/** The context that a composable was given, or else the current one. */
export function contextOf(given?: EventContext): Context {
  const ctx = (given as Context | undefined) ?? storage.getStore()
  if (ctx) return ctx
  throw new Error('No request context: composables work only inside a handler, or in code that it calls')
}

/** The context of the request being handled. Throws outside a request. */
export function current(): EventContext {
  return contextOf()
}

/** The context of the request being handled, or `undefined` outside a request. */
export function tryGetCurrent(): EventContext | undefined {
  return storage.getStore()
}

import { type Context, storage } from '../../context/context.ts'
import { contextOf } from '../../context/current.ts'
import type { EventContext } from '../../context/event-context.ts'
import { type HttpContext, useHttpContext as useStores } from '../../context/store.ts'

export interface LegacyContext<Store> extends HttpContext<Store> {
  /** Makes this request's context the current one again. */
  restoreCtx(): void
  /** Leaves the rest of the running code without a context. */
  clearCtx(): void
}

/** Whether it worked: Workers have no `enterWith`. */
function enter(ctx: Context | undefined): boolean {
  try {
    storage.enterWith(ctx)
    return true
  } catch {
    return false
  }
}

/** The `useHttpContext()` of Wooks 0.6 and older. */
export function useHttpContext<Store = Record<string, unknown>>(given?: EventContext): LegacyContext<Store> {
  const ctx = contextOf(given)
  return Object.assign(useStores<Store>(ctx), {
    restoreCtx() {
      if (storage.getStore() === ctx || enter(ctx)) return
      throw new Error(
        'This runtime cannot restore a lost context: pass it to the composable, as in useCookies(ctx)',
      )
    },
    clearCtx() {
      if (storage.getStore() === ctx) enter(undefined)
    },
  })
}

import type { Context } from '../context/context.ts'
import { isThenable } from '../values/kinds.ts'
import { render } from './render.ts'
import { finish, respond } from './send.ts'

/**
 * Runs `hook` between rendering and sending. The last one added runs first, as middleware unwinds.
 * Each runs once, even if it throws.
 */
export function addHook(ctx: Context, hook: (ctx: Context) => unknown): void {
  const { draft } = ctx
  const earlier = draft.nextHook
  draft.nextHook = () => {
    draft.nextHook = earlier
    const { body } = draft
    const fail = (error: unknown): void => respond(ctx, error, true)
    const resume = (): void => {
      if (draft.body !== body && (draft.body !== draft.whole || !draft.whole)) render(ctx, undefined)
      finish(ctx)
    }
    try {
      const result = hook(ctx)
      if (isThenable(result)) Promise.resolve(result).then(resume).catch(fail)
      else resume()
    } catch (error) {
      fail(error)
    }
  }
}

import { decodedRequest } from '../body/decoded-request.ts'
import { bodyState } from '../body/state.ts'
import { contextOf } from '../context/current.ts'
import { resolveTarget } from '../router/path.ts'

export type FetchFunction = (request: Request) => Response | Promise<Response>

/** A handler that gives `target` the request without its first `depth` segments. */
export function mountFunction(target: FetchFunction, depth: number): () => Promise<Response> {
  return async () => {
    const ctx = contextOf()
    const { pathname, search } = resolveTarget(ctx.exchange.target)
    const rest = pathname.split('/').slice(depth + 1)
    const response = await target(decodedRequest(ctx, `/${rest.join('/')}${search}`))
    // The function may have answered a refused body with a 500 of its own.
    const { error: refusal } = bodyState(ctx)
    if (refusal) throw refusal
    return response
  }
}

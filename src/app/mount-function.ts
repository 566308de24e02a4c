import type { MatchedRoute } from '../context/context.ts'
import { contextOf } from '../context/current.ts'
import { publicUrl } from '../request/public-url.ts'
import { decodedRequest } from '../request/to-request.ts'

export type FetchFunction = (request: Request) => Response | Promise<Response>

export interface MountOptions {
  /** `false` gives the function the whole path, which is what most libraries route by. */
  stripPrefix?: boolean
}

/** A handler that gives `target` the request, without its prefix if `depth` counts that prefix's segments in its own app. */
export function mountFunction(target: FetchFunction, depth?: number): () => Promise<Response> {
  return async () => {
    const ctx = contextOf()
    const { origin, pathname, search } = publicUrl(ctx)
    const url =
      depth === undefined
        ? depth
        : `${origin}/${pathname
            .split('/')
            .slice((ctx.route as MatchedRoute).scope.depth + depth + 1)
            .join('/')}${search}`
    return target(decodedRequest(ctx, undefined, url))
  }
}

import { withLimits } from '../body/limits.ts'
import { TOKEN } from '../response/headers.ts'
import { fillPattern } from '../router/fill.ts'
import { isOptional, isWildcard, parsePattern } from '../router/pattern.ts'
import { type FetchFunction, mountFunction } from './mount-function.ts'
import type { Handler, Middleware, RouteHandle, RouteOptions } from './route-types.ts'
import { checkOption, isRecord } from './settings.ts'
import { type AppState, lineage, markChanged, stateOf } from './state.ts'

let registered = 0

export function addRoute(
  app: AppState,
  verb: string,
  path: string,
  optionsOrHandler: RouteOptions | Handler,
  last?: Handler,
): RouteHandle {
  const handler = last ?? optionsOrHandler
  const options = (last ? optionsOrHandler : {}) as RouteOptions
  const pattern = parsePattern(path)
  if (typeof verb !== 'string' || !TOKEN.test(verb)) throw new TypeError(`Invalid method "${verb}"`)
  if (typeof handler !== 'function') throw new TypeError(`The handler of "${path}" is not a function`)
  if (last) checkRouteOptions(app, options)

  const method = verb === '*' ? 'ALL' : verb.toUpperCase()
  app.routes.push({ method, path, pattern, options, handler, order: registered++ })
  markChanged(app)
  return { method, path, getPath: (params) => fillPattern(pattern, params as never) }
}

function checkRouteOptions(app: AppState, options: RouteOptions): void {
  // `app.get(path, guard, handler)` must not run without its guard.
  checkOption('options', isRecord(options as unknown), 'an object; middleware goes in { use }')
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || name === 'summary' || name === 'tags') continue
    if (name === 'requestLimits') withLimits(app.settings.limits, value)
    else if (name === 'use')
      checkOption(
        name,
        [value].flat().every((run) => typeof run === 'function'),
        'functions',
      )
    else if (/^(params|query|body|response)$/.test(name))
      checkOption(name, value?.['~standard'], 'a Standard Schema')
    else checkOption(name, false, 'use, requestLimits, params, query, body, response, summary or tags')
  }
}

export function addMiddleware(app: AppState, pathOrMiddleware: string | Middleware, last?: Middleware): void {
  const run = last ?? pathOrMiddleware
  if (typeof run !== 'function') throw new TypeError('Middleware is a function')
  app.middleware.push({ scope: last && parsePattern(pathOrMiddleware as string), run })
  markChanged(app)
}

export function addMount(app: AppState, path: string, target: object | FetchFunction): void {
  const prefix = parsePattern(path)
  if (!prefix.at(-1)?.length) prefix.pop()
  if (prefix.some((segment) => isOptional(segment) || segment.some(isWildcard))) {
    throw new TypeError(`Invalid prefix "${path}": it cannot be optional or have a wildcard`)
  }
  if (typeof target === 'function') {
    const handler = mountFunction(target as FetchFunction, prefix.length)
    const base = path.replace(/\/$/, '')
    if (base) addRoute(app, 'ALL', base, handler)
    addRoute(app, 'ALL', `${base}/*`, handler)
    return
  }
  const inner = stateOf(target)
  if (lineage(app).includes(inner)) throw new TypeError('An app cannot be mounted inside itself')
  app.mounts.push({ prefix, app: inner })
  inner.parents.push(app)
  markChanged(app)
}

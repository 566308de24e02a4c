import { withLimits } from '../context/limits.ts'
import { TOKEN } from '../http/headers/headers.ts'
import { fillPattern } from '../router/fill.ts'
import { isOptional, isWildcard, lazyPattern, parsePattern, withLeadingSlash } from '../router/pattern.ts'
import { isRecord } from '../values/kinds.ts'
import { checkOption, checkOptionNames } from '../values/options.ts'
import { type FetchFunction, type MountOptions, mountFunction } from './mount-function.ts'
import type { Handler, Middleware, RouteHandle, RouteOptions } from './route-types.ts'
import { type AppState, lineage, markChanged, stateOf } from './state.ts'
import { checkedHandler } from './validation/result.ts'

let registered = 0

export function addRoute(app: AppState, verb: string, path: string, ...rest: unknown[]): RouteHandle {
  let handler = rest.pop() as Handler
  const options = (rest[0] ?? {}) as RouteOptions
  const { head, pattern } = lazyPattern(path)
  if (typeof verb !== 'string' || !TOKEN.test(verb)) throw new TypeError(`Invalid method "${verb}"`)
  if (typeof handler !== 'function') throw new TypeError(`The handler of "${path}" is not a function`)
  if (rest.length) checkRouteOptions(app, options, rest.length)

  if (options.responses) handler = checkedHandler(handler, options)

  const method = verb === '*' ? 'ALL' : verb.toUpperCase()
  app.routes.push({ method, path, head, pattern, options, handler, order: registered++ })
  markChanged(app)
  return { method, path, getPath: (params) => fillPattern(pattern(), params as never) }
}

function checkRouteOptions(app: AppState, options: RouteOptions, given: number): void {
  // `app.get(path, guard, handler)` must not run without its guard.
  checkOption('options', isRecord(options as unknown) && given === 1, 'an object; middleware goes in { use }')
  checkOptionNames(
    options,
    'use, requestLimits, params, query, headers, body, response, responses, summary, description, tags, operationId, deprecated, hide, security',
  )
  withLimits(app.settings.limits, options.requestLimits)
  checkOption(
    'use',
    [options.use ?? []].flat().every((run) => typeof run === 'function'),
    'functions',
  )
  for (const name of ['params', 'query', 'headers', 'body', 'response'] as const) {
    checkOption(name, options[name] === undefined || options[name]?.['~standard'], 'a Standard Schema')
  }
}

export function addMiddleware(app: AppState, args: unknown[]): void {
  const scope = typeof args[0] === 'string' ? parsePattern(args.shift() as string) : undefined
  if (args.length !== 1 || typeof args[0] !== 'function')
    throw new TypeError('app.use takes one function, after a path or alone')
  app.middleware.push({ scope, run: args[0] as Middleware })
  markChanged(app)
}

export function addMount(
  app: AppState,
  path: string,
  target: object | FetchFunction,
  options: MountOptions = {},
): void {
  const { stripPrefix = true } = options
  checkOptionNames(options, 'stripPrefix')
  checkOption(
    'stripPrefix',
    stripPrefix === true || (stripPrefix === false && typeof target === 'function'),
    'true, or false for a function',
  )
  const prefix = parsePattern(path)
  const base = path.replace(/\/$/, '')
  if (!prefix.at(-1)?.length) prefix.pop()
  if (prefix.some((segment) => isOptional(segment) || segment.some(isWildcard))) {
    throw new TypeError(`Invalid prefix "${path}": it cannot be optional or have a wildcard`)
  }
  if (typeof target === 'function') {
    const handler = mountFunction(target as FetchFunction, stripPrefix ? prefix.length : undefined)
    if (base) addRoute(app, 'ALL', base, handler)
    addRoute(app, 'ALL', `${base}/*`, handler)
    return
  }
  const inner = stateOf(target)
  if (lineage(app).includes(inner)) throw new TypeError('An app cannot be mounted inside itself')
  app.mounts.push({ prefix, path: base && withLeadingSlash(base), app: inner })
  inner.parents.push(app)
  markChanged(app)
}

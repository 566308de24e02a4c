import { type ConsoleLogger, topicLogger } from '../context/logger.ts'
import { defaultSettings } from '../context/settings.ts'
import { withLeadingSlash } from '../router/pattern.ts'
import { dispatch } from './dispatch.ts'
import type { FetchFunction, MountOptions } from './mount-function.ts'
import { nativeRequest } from './native-request.ts'
import { exchangeFor } from './nested.ts'
import type { RuntimeServer } from './node-types.ts'
import { type HttpAppOptions, withOptions } from './options.ts'
import type {
  CloseOptions,
  Listening,
  ListenOptions,
  ListenTarget,
  NodeListener,
  OwnServer,
} from './platform.ts'
import { addMiddleware, addMount, addRoute } from './register.ts'
import type { AddRoute, AddRouteByMethod, Middleware, RouteHandle } from './route-types.ts'
import { type AppRuntime, type AppState, attachState, markChanged, stateOf } from './state.ts'

/** A router that apps can share, by taking it as their second argument. */
export interface Wooks {
  on: AddRouteByMethod &
    // With the result named by hand: `app.on<User>(method, path, handler)`.
    (<Result, _Params = unknown>(
      method: string,
      path: string,
      handler: () => Result | Promise<Result>,
    ) => RouteHandle)
  /** The logger, for use outside a request. `console` writes the topic before each line. */
  getLogger(topic?: string): ConsoleLogger
}

/** An app. Every member also works detached from it. */
export interface HttpApp extends Wooks {
  get: AddRoute<'GET'>
  post: AddRoute<'POST'>
  put: AddRoute<'PUT'>
  patch: AddRoute<'PATCH'>
  delete: AddRoute<'DELETE'>
  head: AddRoute<'HEAD'>
  options: AddRoute<'OPTIONS'>
  all: AddRoute<'ALL'>

  /** Adds middleware for every request, or for the paths that a pattern covers. */
  use(run: Middleware): this
  use(path: string, run: Middleware): this
  /** Serves another app, or any function from `Request` to `Response`, under a prefix. */
  mount(prefix: string, target: FetchFunction, options?: MountOptions): this
  mount(prefix: string, target: HttpApp | FetchFunction): this

  /** Answers a request. Never throws or rejects. */
  fetch(request: Request, ...runtimeArgs: unknown[]): Response | Promise<Response>
  /** Runs a request in process. Gives `null` if it has no route. */
  request(input: string | URL | Request, init?: RequestInit): Promise<Response | null>

  /** Starts this runtime's own server. */
  listen(port?: number | string, hostname?: string, callback?: () => void): Promise<Listening>
  listen(portOrOptions: number | string | ListenOptions, callback?: () => void): Promise<Listening>
  listen(
    port?: number | string,
    hostname?: string,
    backlog?: number,
    callback?: () => void,
  ): Promise<Listening>
  listen(target: ListenTarget, backlog?: number, callback?: () => void): Promise<Listening>
  listen(target: ListenTarget, callback?: () => void): Promise<Listening>
  /** Stops accepting, lets running work finish, and cuts what is left at the deadline. Always settles. */
  close(options?: CloseOptions | OwnServer): Promise<void>
  /** The runtime's own server object, while the app listens. */
  getServer<Server = RuntimeServer>(): Server | undefined
  /** Makes a Node server of your own the one that `getServer()` gives and `close()` closes. */
  attachServer(server?: OwnServer): void
  /** What another app takes to share this one's router. */
  getWooks(): Wooks
  /** A listener for `node:http`, `node:https` and `node:http2`. `onNoMatch` answers what has no route. */
  getServerCb<Req = never, Res = never>(onNoMatch?: (req: Req, res: Res) => void): NodeListener
}

const VERBS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'all'] as const

export function createApp(runtime: AppRuntime, options: HttpAppOptions = {}, wooks?: Wooks): HttpApp {
  const shared = wooks && stateOf(wooks)
  const defaults = defaultSettings(runtime.inDevelopment())
  if (shared) defaults.logger = shared.settings.logger
  const state: AppState = {
    runtime,
    options,
    settings: withOptions(defaults, options),
    router: shared?.router ?? { apps: [], options: {} },
    routes: [],
    middleware: [],
    mounts: [],
    parents: [],
    tasks: new Set(),
  }
  state.router.apps.push(state)
  Object.assign(state.router.options, options.router)
  markChanged(state)

  const members: Omit<HttpApp, 'on' | (typeof VERBS)[number]> = {
    use(...args: unknown[]) {
      addMiddleware(state, args)
      return app
    },
    mount(prefix: string, target: object, mountOptions?: MountOptions) {
      addMount(state, prefix, target, mountOptions)
      return app
    },
    fetch(request: Request, first?: unknown, second?: unknown) {
      const exchange = exchangeFor(state, request, first, second)
      dispatch(state, exchange)
      return exchange.result()
    },
    request: (input, init) =>
      new Promise((resolve) => {
        const exchange = exchangeFor(state, toRequest(input, init))
        exchange.decline = (status) => {
          if (status === 404) resolve(null)
          return status === 404
        }
        dispatch(state, exchange)
        Promise.resolve(exchange.result()).then(resolve)
      }),
    listen: (...args: unknown[]) => runtime.listen(state, args as never),
    close: async (closeOptions) => runtime.close?.(state, closeOptions),
    getServer: () => state.server as never,
    attachServer(server) {
      state.server = server
    },
    getWooks: (wooks as HttpApp | undefined)?.getWooks ?? (() => wooks ?? app),
    getLogger: (topic) => topicLogger(state.settings.logger, topic),
    getServerCb(onNoMatch) {
      if (!runtime.toListener) throw new Error(`${runtime.name} has no Node servers: use app.fetch`)
      return runtime.toListener(state, onNoMatch)
    },
  }
  const on = addRoute.bind(null, state)
  const verbs = Object.fromEntries(VERBS.map((verb) => [verb, on.bind(null, verb)]))
  const app = { ...members, ...verbs, on } as unknown as HttpApp
  attachState(app, state)
  return app
}

function toRequest(input: string | URL | Request, init?: RequestInit): Request {
  const target =
    typeof input === 'string' && !/^https?:\/\//i.test(input)
      ? `http://localhost${withLeadingSlash(input)}`
      : (input as Request).url
        ? nativeRequest(input as Request)
        : input
  return target instanceof Request && !init
    ? target
    : new Request(target, { duplex: 'half', ...init } as RequestInit)
}

import type { CloseOptions, ListenArguments, Listening, ListenOptions } from '../../src/app/platform.ts'
import type { AppRuntime, AppState } from '../../src/app/state.ts'
import { checkOption } from '../../src/values/options.ts'
import { pace } from './pace.ts'
import { sweptDeadline } from './timeouts.ts'

/** A WebSocket that `close()` has to end. */
export interface OpenSocket {
  close(code: number, reason: string): void
}

/** What a server's exchanges know of it. */
export interface ServerState {
  closing: boolean
  sockets: Set<OpenSocket>
  /** The app's unfinished work, which `close()` waits for. */
  tasks: AppState['tasks']
}

/** A started server, as each adapter gives it. */
export interface RunningServer {
  native: unknown
  port: number
  /** Stops accepting. Resolves when the last request has ended. */
  stop(): Promise<unknown>
  /** Ends what is left, as far as the runtime can. */
  cut(): void
}

export type StartServer = (
  runtime: AppRuntime,
  app: AppState,
  options: ListenOptions & { port: number },
  state: ServerState,
) => Promise<RunningServer>

const DEFAULT_PORT = 3000
const DEFAULT_CLOSE_MS = 10_000

const servers = new WeakMap<AppState, Set<Promise<Listening | undefined>>>()

/** Adds `listen` and `close`, which are the same over every runtime's own server. */
export function withServer(base: AppRuntime, start: StartServer): AppRuntime {
  const runtime: AppRuntime = {
    ...base,
    deadline: sweptDeadline,
    pace,
    listen(app, args) {
      const own = servers.get(app) ?? new Set()
      servers.set(app, own)
      const starting = open(
        (options, state) => start(runtime, app, options, state),
        app,
        args,
        () => own.delete(entry),
      )
      // Kept from now on, so that a `close()` during the start does not miss the server.
      const entry: Promise<Listening | undefined> = starting.catch(() => void own.delete(entry))
      own.add(entry)
      // A promise of the caller's own, so that a taken port is not swallowed if nobody awaits it.
      return starting.then()
    },
    async close(app, options) {
      const closing = [...(servers.get(app) ?? [])].map(async (server) => (await server)?.close(options))
      await (closing.length ? Promise.all(closing) : settlesInTime(finishTasks(app), options))
    },
  }
  return runtime
}

async function open(
  start: (options: ListenOptions & { port: number }, state: ServerState) => Promise<RunningServer>,
  app: AppState,
  args: ListenArguments,
  onClosed: () => void,
): Promise<Listening> {
  const [first, second] = args
  const options: ListenOptions =
    typeof first === 'object'
      ? first
      : {
          port: typeof first === 'function' ? undefined : first,
          hostname: typeof second === 'string' ? second : undefined,
        }
  const port = String(options.port ?? DEFAULT_PORT)
  checkOption('port', /^\d+$/.test(port) && Number(port) < 65_536, 'a number from 0 to 65535')
  checkOption('tls', !options.tls || (options.tls.cert && options.tls.key), 'a cert and a key')

  const state: ServerState = { closing: false, sockets: new Set(), tasks: app.tasks }
  const server = await start({ ...options, port: Number(port) }, state)
  app.server = server.native
  ;(args as unknown[]).find((arg): arg is () => void => typeof arg === 'function')?.()

  let stopped: Promise<unknown> | undefined
  const close = async (closeOptions?: CloseOptions): Promise<void> => {
    state.closing = true
    for (const socket of state.sockets) socket.close(1001, 'The server is shutting down')
    stopped ??= server.stop()
    const finished = stopped.then(() => finishTasks(app))
    if (!(await settlesInTime(finished, closeOptions))) server.cut()
    if (app.server === server.native) app.server = undefined
    onClosed()
  }
  const { hostname = '' } = options
  const host = /^(0\.0\.0\.0|::|)$/.test(hostname)
    ? 'localhost'
    : hostname.includes(':')
      ? `[${hostname}]`
      : hostname
  return { url: `${options.tls ? 'https' : 'http'}://${host}:${server.port}`, port: server.port, close }
}

async function finishTasks(app: AppState): Promise<void> {
  // A task may start another.
  while (app.tasks.size) await Promise.all(app.tasks)
}

function settlesInTime(
  work: Promise<unknown>,
  { timeoutMs = DEFAULT_CLOSE_MS }: CloseOptions = {},
): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.min(timeoutMs, 2 ** 31 - 1), false)
    work
      .then(
        () => true,
        () => false,
      )
      .then((finished) => {
        clearTimeout(timer)
        resolve(finished)
      })
  })
}

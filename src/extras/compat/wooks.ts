import type { HttpApp } from '../../app/app.ts'
import type { HttpAppOptions } from '../../app/options.ts'
import type { AddRouteByMethod } from '../../app/route-types.ts'
import { Wooks as SharedRouter } from '../../app/wooks.ts'

const SHORTCUTS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'all'] as const

/** The names that `shortcuts` adds. */
export const httpShortcuts: typeof SHORTCUTS = SHORTCUTS

/** A server for a `Wooks` to subscribe to. */
export class WooksHttp {
  readonly port: number | string
  readonly callback: (() => void) | undefined
  #app: HttpApp | undefined

  constructor(port: number | string, callback?: () => void) {
    this.port = port
    this.callback = callback
  }

  async serve(app: HttpApp): Promise<void> {
    this.#app = app
    await app.listen(this.port, this.callback)
  }

  getServer<Server = unknown>(): Server | undefined {
    return this.#app?.getServer()
  }

  async close(): Promise<void> {
    await this.#app?.close()
  }
}

export interface LegacyWooks extends SharedRouter {
  on: AddRouteByMethod
  subscribe(server: WooksHttp): Promise<void>
  shortcuts<Name extends (typeof SHORTCUTS)[number]>(names: readonly Name[]): this & Pick<HttpApp, Name>
}

export type LegacyWooksClass = new (options?: HttpAppOptions) => LegacyWooks

/** The `Wooks` of the first releases, which took routes itself. */
export function legacyWooksClass(
  createApp: (options?: HttpAppOptions, wooks?: SharedRouter) => HttpApp,
): LegacyWooksClass {
  return class extends SharedRouter {
    readonly on: AddRouteByMethod
    readonly #app: HttpApp

    constructor(options?: HttpAppOptions) {
      super(options)
      this.#app = createApp(options, this)
      this.on = this.#app.on
    }

    subscribe(server: WooksHttp): Promise<void> {
      return server.serve(this.#app)
    }

    shortcuts<Name extends (typeof SHORTCUTS)[number]>(names: readonly Name[]): this & Pick<HttpApp, Name> {
      return Object.assign(
        this,
        Object.fromEntries(names.map((name) => [name, this.#app[name]])) as Pick<HttpApp, Name>,
      )
    }
  }
}

import type { HttpApp } from '../../src/app/app.ts'
import type { Listening, ListenOptions } from '../../src/app/platform.ts'
import { stateOf } from '../../src/app/state.ts'
import { denoRuntime } from './runtime.ts'

/**
 * Serves an app with `Deno.serve`.
 *
 * @example
 * const { url } = await serve(app, { port: 3000 })
 */
export function serve(app: HttpApp, options: ListenOptions = {}): Promise<Listening> {
  return denoRuntime.listen(stateOf(app), [options])
}

import type { HttpApp } from '../../src/app/app.ts'
import { dispatch } from '../../src/app/dispatch.ts'
import { stateOf } from '../../src/app/state.ts'
import { type ExecutionContext, WorkerExchange } from './exchange.ts'
import { workerRuntime } from './runtime.ts'

export interface Worker {
  fetch(request: Request, env: unknown, execution?: ExecutionContext): Response | Promise<Response>
}

/**
 * Gives an app's `fetch` alone, for a module that has other handlers too.
 *
 * @example
 * export default { ...toWorker(app), scheduled: () => sendDigest() }
 */
export function toWorker(app: HttpApp): Worker {
  const state = stateOf(app)
  return {
    fetch(request, env, execution) {
      const exchange = new WorkerExchange(workerRuntime, request, env, execution)
      dispatch(state, exchange)
      return exchange.result()
    },
  }
}

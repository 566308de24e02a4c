import type { AppRuntime } from '../../src/app/state.ts'
import { storage } from '../../src/context/context.ts'
import { commonRuntime } from '../generic/runtime.ts'
import { type ExecutionContext, WorkerExchange } from './exchange.ts'
import { openResponse } from './open.ts'

export const workerRuntime: AppRuntime = {
  ...commonRuntime,
  name: 'workerd',
  open: openResponse,
  // A Worker cannot start a server, so a call from inside a handler is always a nested one.
  accept(request, env, execution) {
    return env && !storage.getStore()
      ? new WorkerExchange(this, request, env, execution as ExecutionContext)
      : undefined
  },
}

import type { Runtime } from '../../src/runtime/runtime.ts'

/** Longer than the 60 s for which load balancers reuse a connection, or they would answer 502 now and then. */
export const IDLE_SECONDS = 65

const SWEEP_MS = 20

const deadlines = new Set<{ due: number; expire(): void }>()
let sweeper: ReturnType<typeof setInterval> | undefined

function sweep(): void {
  const now = performance.now()
  for (const deadline of deadlines) if (deadline.due <= now && deadlines.delete(deadline)) deadline.expire()
  if (deadlines.size) return
  clearInterval(sweeper)
  sweeper = undefined
}

/** Nearly every deadline is cancelled at once, and a timer for each would cost a third of a small POST. */
export const sweptDeadline: Runtime['deadline'] = (ms, expire) => {
  const deadline = { due: performance.now() + ms, expire }
  deadlines.add(deadline)
  sweeper ??= setInterval(sweep, SWEEP_MS)
  return () => void deadlines.delete(deadline)
}

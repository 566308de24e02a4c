import type { Session } from '../../src/extras/ws/session.ts'

interface Pingable {
  ping(): void
  terminate(): void
}

/** Pings at each interval, and cuts a peer that has sent nothing since the ping before. */
export function keepPinging(session: Session, socket: Pingable): void {
  if (!session.pingIntervalMs) return
  const check = (): void => {
    if (session.heard) {
      session.heard = false
      socket.ping()
    } else {
      session.lost()
      socket.terminate()
    }
  }
  // After a busy spell timers run first, while the answer may be waiting unread.
  const timer = setInterval(() => setImmediate(check), session.pingIntervalMs)
  session.onClosed(() => clearInterval(timer))
}

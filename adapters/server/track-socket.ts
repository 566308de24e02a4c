import type { Session } from '../../src/extras/ws/session.ts'
import type { ServerState } from './lifecycle.ts'

/** Lets `close()` end a WebSocket while it is open, and wait for its `close` hook. */
export function trackSocket(server: ServerState | undefined, session: Session): void {
  if (!server) return
  session.onOpen = () => {
    const lifetime = new Promise<void>((resolve) => {
      session.onClosed(() => {
        server.sockets.delete(session.socket)
        server.tasks.delete(lifetime)
        resolve()
      })
    })
    server.sockets.add(session.socket)
    server.tasks.add(lifetime)
    if (server.closing) session.socket.close(1001, 'The server is shutting down')
  }
}

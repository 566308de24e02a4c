import type { Session } from '../../src/ws/session.ts'
import type { ServerState } from './lifecycle.ts'

/** Lets `close()` end a WebSocket for as long as it is open. */
export function trackSocket(server: ServerState | undefined, session: Session): void {
  if (!server) return
  session.onOpen = () => {
    server.sockets.add(session.socket)
    if (server.closing) session.socket.close(1001, 'The server is shutting down')
  }
  session.onClosed = () => server.sockets.delete(session.socket)
}

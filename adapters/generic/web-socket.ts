import type { Session } from '../../src/extras/ws/session.ts'

/** Hands the events of a standard `WebSocket` to its session. */
export function followSocket(socket: WebSocket, session: Session): void {
  socket.binaryType = 'arraybuffer'
  socket.addEventListener('message', ({ data }) =>
    session.message(typeof data === 'string' ? data : new Uint8Array(data)),
  )
  socket.addEventListener('close', ({ code, reason }) => session.closed(code, reason))
  socket.addEventListener('error', (event) =>
    session.error((event as ErrorEvent).error ?? new Error('WebSocket error')),
  )
}

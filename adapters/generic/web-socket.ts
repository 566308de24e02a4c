import type { Session } from '../../src/extras/ws/session.ts'

/** Hands the events of a standard `WebSocket` to its session. */
export function followSocket(socket: WebSocket, session: Session): void {
  socket.binaryType = 'arraybuffer'
  socket.addEventListener('message', ({ data }) =>
    session.message(typeof data === 'string' ? data : new Uint8Array(data)),
  )
  // Deno gives a broken connection the code 0.
  socket.addEventListener('close', ({ code, reason }) => session.closed(code || 1006, reason))
  socket.addEventListener('error', (event) =>
    session.error((event as ErrorEvent).error ?? new Error('WebSocket error')),
  )
}

import type { Session } from '../../src/extras/ws/session.ts'

export interface BunSocket {
  data: Session
  send(data: string | Uint8Array): void
  readyState: number
  close(code?: number, reason?: string): void
  getBufferedAmount(): number
}

/** Bun takes one set of WebSocket handlers for a server. These hand each event to its socket's session. */
export const socketHandlers = {
  // Bun's cap holds for the whole server, and closes without a code. Each session applies its own limit.
  maxPayloadLength: 64 * 1024 * 1024,
  // Past its own limit Bun drops messages without a word. Each session closes on a client that is far behind.
  backpressureLimit: 0,
  open: (socket: BunSocket): void => socket.data.open(socket),
  message: (socket: BunSocket, data: string | Uint8Array): void => socket.data.message(data),
  close: (socket: BunSocket, code: number, reason: string): void => socket.data.closed(code, reason),
}

import type { Context } from '../../context/context.ts'
import { byteLength } from '../../values/bytes.ts'

/** One client's WebSocket. It is the same object in every hook. */
export interface Socket {
  /** Does nothing once the socket is closing. A client that is 16 MiB behind is closed with 1008. */
  send(data: string | Uint8Array | ArrayBuffer): void
  /** The reason is cut to the 123 bytes that a close frame holds. */
  close(code?: number, reason?: string): void
}

/** Composables work in each. One that throws is logged, and closes the socket with 1011. */
export interface SocketHooks {
  open?(socket: Socket): unknown
  message?(socket: Socket, data: string | Uint8Array): unknown
  close?(socket: Socket, code: number, reason: string): unknown
  /** The connection failed, or another hook threw. */
  error?(socket: Socket, error: unknown): unknown
}

/** A runtime's own socket. */
interface Transport {
  readonly readyState: number
  readonly bufferedAmount?: number
  getBufferedAmount?(): number
  send(data: string | Uint8Array<ArrayBuffer>): void
  close(code?: number, reason?: string): void
}

const OPEN = 1
const MAX_BACKLOG_BYTES = 16 * 1024 * 1024
const MAX_REASON_BYTES = 123
const SENDABLE_CODE = /^(100[0-37-9]|101[0-4]|[34]\d{3})$/

/** What is the same for a WebSocket on every runtime: the hooks, their context and the size limit. */
export class Session {
  readonly maxMessageBytes: number
  onOpen: (() => void) | undefined
  onClosed: (() => void) | undefined
  readonly #ctx: Context
  readonly #hooks: SocketHooks
  #transport: Transport | undefined
  /** How this side closed. Runtimes differ in what they report back, so this is what the hook is told. */
  #closing: [code: number, reason: string] | undefined
  #closed = false

  readonly socket: Socket = {
    send: (data) => {
      const transport = this.#transport
      if (this.#closing || this.#closed || transport?.readyState !== OPEN) return
      const backlog = transport.getBufferedAmount?.() ?? transport.bufferedAmount ?? 0
      if (backlog > MAX_BACKLOG_BYTES) this.socket.close(1008, 'Too far behind')
      else transport.send(data instanceof ArrayBuffer ? new Uint8Array(data) : (data as string))
    },
    close: (code = 1000, reason = '') => {
      if (!SENDABLE_CODE.test(String(code)))
        throw new RangeError(`Invalid close code ${code}: use 1000, or 3000 to 4999`)
      if (this.#closing || this.#closed) return
      const { read } = new TextEncoder().encodeInto(reason, new Uint8Array(MAX_REASON_BYTES))
      this.#closing = [code, reason.slice(0, read)]
      this.#transport?.close(...this.#closing)
    },
  }

  constructor(ctx: Context, hooks: SocketHooks, maxMessageBytes: number) {
    this.#ctx = ctx
    this.#hooks = hooks
    this.maxMessageBytes = maxMessageBytes
  }

  open(transport: Transport): void {
    this.#transport = transport
    this.onOpen?.()
    void this.#run(() => this.#hooks.open?.(this.socket))
  }

  message(data: string | Uint8Array): void {
    if (this.#closing) return
    // A UTF-16 unit is three bytes at most, so most text needs no counting.
    if (data.length * 3 > this.maxMessageBytes && byteLength(data) > this.maxMessageBytes) this.refuseLarge()
    else void this.#run(() => this.#hooks.message?.(this.socket, data))
  }

  refuseLarge(): void {
    this.socket.close(1009, 'Message too large')
  }

  closed(code: number, reason: string): void {
    if (this.#closed) return
    this.#closed = true
    this.onClosed?.()
    const [finalCode, finalReason] = this.#closing ?? [code, reason]
    this.#ctx.waitUntil(this.#run(() => this.#hooks.close?.(this.socket, finalCode, finalReason)))
  }

  error(error: unknown): void {
    if (this.#closed) return
    const notify = async () => this.#hooks.error?.(this.socket, error)
    this.#ctx.run(() => notify().catch((failure) => this.#ctx.report(failure)))
  }

  #run(hook: () => unknown): Promise<void> {
    return this.#ctx.run(async () => {
      try {
        await hook()
      } catch (error) {
        this.#ctx.report(error)
        this.error(error)
        this.socket.close(1011, 'Internal error')
      }
    })
  }
}

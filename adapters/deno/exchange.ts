import type { Reply } from '../../src/runtime/exchange.ts'
import type { Runtime } from '../../src/runtime/runtime.ts'
import { SocketExchange } from '../server/socket-exchange.ts'
import type { DenoInfo } from './api.ts'

const SENT_AT_ONCE = 65_536

export class DenoExchange extends SocketExchange {
  /** Deno builds `request.url` from it, unchecked. */
  declare readonly host: string | undefined
  // Deno throws if it is asked once the request has closed.
  declare private readonly address: string
  declare private sent: boolean
  declare private readonly info: DenoInfo
  /** Is told of a reply that may take long to send, with a promise of its end. */
  declare onLongReply?: (completed: Promise<void>) => void

  constructor(runtime: Runtime, request: Request, info: DenoInfo) {
    super(runtime, request)
    this.host = this.header('host')
    this.address = info.remoteAddr.hostname ?? ''
    this.sent = false
    this.info = info
  }

  override ip(): string {
    return this.address
  }

  // An upgrade takes the headers with it, unless they have been listed.
  keep(): void {
    this.fields.keys().next()
  }

  // `request.signal` also aborts after a good reply. From then on, a cancelled body tells of a client that left.
  override watch(onLeave: () => void, responded: boolean): void {
    if (!responded) super.watch(() => this.sent || onLeave(), responded)
  }

  override send(reply: Reply): void {
    this.sent = true
    const { body = '' } = reply
    if (!((body as string).length < SENT_AT_ONCE)) this.onLongReply?.(this.info.completed)
    super.send(reply)
  }
}

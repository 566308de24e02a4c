import type { BodyReceiver } from '../../src/context/exchange.ts'
import type { BodySource, Reply } from '../../src/context/reply.ts'
import type { Runtime } from '../../src/context/runtime.ts'
import type { ServerState } from '../server/lifecycle.ts'
import { SocketExchange } from '../server/socket-exchange.ts'
import type { DenoInfo } from './api.ts'
import { plainBody } from './open.ts'

const SENT_AT_ONCE = 65_536

export class DenoExchange extends SocketExchange {
  declare readonly target: string

  declare private sent: boolean
  /** Whether the upload broke off. */
  declare private cut?: boolean
  declare private onLeave?: () => void
  declare private readonly info: DenoInfo
  /** Is told when the reply is out of the app's hands: a long one, when it has been sent. */
  declare private readonly onDone: (() => void) | undefined

  constructor(runtime: Runtime, request: Request, info: DenoInfo, server?: ServerState, onDone?: () => void) {
    super(runtime, request, server)
    // Deno builds `request.url` from it, unchecked.
    this.host = this.header('host')
    // Over a Unix socket the scheme is `http+unix`.
    if (this.target[4] === '+')
      this.target = this.target.replace(/^[^/]+\/\/[^/]*/, () => `http://${this.host ?? 'localhost'}`)
    this.sent = false
    this.info = info
    this.onDone = onDone
  }

  override ip(): string {
    try {
      this.address ??= this.info.remoteAddr.hostname
    } catch {
      // The request has closed, and nothing asked before.
    }
    return this.address ?? ''
  }

  // Deno gives an empty stream for no body. Only HTTP/2, which has no Host header, can send one unannounced.
  override hasBody(): boolean {
    const isAnnounced = this.header('content-length') ?? this.header('transfer-encoding')
    return (!!isAnnounced || !this.host) && super.hasBody()
  }

  keep(): void {
    this.ip()
    // An upgrade takes the headers with it, unless they have been listed.
    this.fields().keys().next()
  }

  // `request.signal` also aborts after a good reply. From then on, a cancelled body tells of a client that left.
  override watch(onLeave: () => void, responded: boolean): void {
    this.onLeave = onLeave
    if (this.cut) onLeave()
    else if (!responded) super.watch(() => this.sent || onLeave(), responded)
  }

  // A read fails before the signal aborts, and a reply to that failure would make the abort look like the usual one.
  private noteCut(): void {
    this.cut = true
    this.onLeave?.()
  }

  override body(): BodySource | undefined {
    const source = super.body()
    if (!source) return undefined
    const read = async () => {
      try {
        return await source.read()
      } catch (error) {
        this.noteCut()
        throw error
      }
    }
    return { read, release: source.release }
  }

  override wholeBody(receiver: BodyReceiver): void {
    this.incoming.bytes().then(
      (bytes) => receiver.receive(bytes),
      (error) => {
        this.noteCut()
        receiver.fail(error)
      },
    )
  }

  // Only a stream of ours would hear of a client that leaves midway, and could abort the signal.
  sendsNatively(hasSignal: boolean): boolean {
    return !hasSignal
  }

  // A long body takes the general way, which counts it as running until it has been sent.
  protected isPlain(response: Response): boolean {
    return (plainBody(response)?.length ?? SENT_AT_ONCE) < SENT_AT_ONCE
  }

  // Deno's writes are cheap, and its large buffers dear.
  protected override shortBytes(): number {
    return 4096
  }

  // Deno has a short way for a record that holds only one of these types.
  protected override build(body: BodyInit | undefined, reply: Reply): Response {
    const { status, headers } = reply
    for (const name in headers) if (name !== 'content-type') return super.build(body, reply)
    const type = headers['content-type']
    return type === 'application/json' || type === 'text/plain'
      ? new Response(body, { status, headers: { 'content-type': type } })
      : super.build(body, reply)
  }

  override send(reply: Reply): void {
    this.sent = true
    super.send(reply)
    const { body = '' } = reply
    if ((body as string).length < SENT_AT_ONCE) this.onDone?.()
    else if (this.onDone) this.info.completed.then(this.onDone, this.onDone)
  }
}

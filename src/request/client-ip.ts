import type { Context } from '../context/context.ts'
import { checkTrustProxy, trustedEntry } from './forwarded.ts'

export interface IpOptions {
  /** How many proxies of your own stand in front. `true` believes the first entry, which a client can forge. */
  trustProxy?: boolean | number
}

export function peerIp(ctx: Context): string {
  // A socket that listens on both families reports IPv4 peers in IPv6 form.
  return ctx.exchange.ip().replace(/^::ffff:(?=\d+\.)/i, '')
}

export function clientIp(ctx: Context, { trustProxy = ctx.settings.trustProxy }: IpOptions = {}): string {
  checkTrustProxy(trustProxy)
  return (trustProxy && trustedEntry(ctx, 'for', trustProxy)) || peerIp(ctx)
}

import type { Context } from '../context/context.ts'
import { checkOption } from '../values/options.ts'

export interface IpOptions {
  /** How many proxies of your own stand in front. `true` believes the first entry, which a client can forge. */
  trustProxy?: boolean | number
}

export function forwardedFor(ctx: Context): string[] {
  return (ctx.header('x-forwarded-for') ?? '')
    .split(',')
    .map((entry) => entry.trim())
    .filter(Boolean)
}

export function peerIp(ctx: Context): string {
  // A socket that listens on both families reports IPv4 peers in IPv6 form.
  return ctx.exchange.ip().replace(/^::ffff:(?=\d+\.)/i, '')
}

export function clientIp(ctx: Context, { trustProxy }: IpOptions = {}): string {
  if (!trustProxy) return peerIp(ctx)
  const valid = trustProxy === true || (Number.isInteger(trustProxy) && trustProxy > 0)
  checkOption('trustProxy', valid, 'a boolean or a count of proxies')
  const forwarded = forwardedFor(ctx)
  return forwarded[trustProxy === true ? 0 : Math.max(0, forwarded.length - trustProxy)] ?? peerIp(ctx)
}

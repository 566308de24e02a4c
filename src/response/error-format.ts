import type { Context } from '../context/context.ts'
import { preferred } from '../http/content/negotiate.ts'
import type { TWooksErrorBodyExt } from '../http/status/http-error.ts'
import { allowPageStyle, errorPage } from './error-page.ts'

export const FORMATS = ['application/json', 'text/html', 'text/plain']

/** Writes an error into the reply as JSON, a page or plain text, whichever the client prefers. */
export function formatError(data: TWooksErrorBodyExt, ctx: Context): void {
  const { draft } = ctx
  const type = preferred(ctx.header('accept'), FORMATS) ?? 'application/json'
  draft.vary('Accept')
  if (type === 'application/json') {
    draft.body = JSON.stringify(data)
    draft.headers['content-type'] = type
    return
  }
  draft.headers['content-type'] = `${type}; charset=utf-8`
  draft.body = (type === 'text/html' ? errorPage : errorText)(data)
  const policy = type === 'text/html' && draft.headers['content-security-policy']
  if (policy) draft.headers['content-security-policy'] = allowPageStyle(String(policy))
}

export function errorText({ statusCode, message, error, ...extra }: TWooksErrorBodyExt): string {
  const fields = Object.entries(extra).map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
  return `${[`${statusCode} ${error}`, message, ...fields].filter(Boolean).join('\n')}\n`
}

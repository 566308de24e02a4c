import { escapeHtml } from '../http/content/escape-html.ts'
import type { TWooksErrorBodyExt } from '../http/status/http-error.ts'

const STYLE =
  ':root{color-scheme:light dark;--a:#b4490b;--m:#5d6470}' +
  '@media(prefers-color-scheme:dark){:root{--a:#ffb070;--m:#a3aab8}}' +
  'body{margin:0;min-height:90vh;display:grid;place-items:center;font:17px/1.5 system-ui,sans-serif}' +
  'main{max-width:34rem;padding:2rem;overflow-wrap:anywhere}' +
  'svg{width:3rem;fill:none;stroke:var(--a);stroke-width:1.6;stroke-linecap:round}' +
  'h1{margin:.6rem 0;line-height:1.2}small{display:block;color:var(--a);font-size:1.1rem}' +
  'p,dt{color:var(--m)}dt{margin-top:1rem;font-size:.9rem}' +
  'dd{margin:.2rem 0;padding:.6rem .8rem;border-radius:.5rem;background:#8882;font:.85rem/1.5 monospace;white-space:pre-wrap}'

// The SHA-256 of STYLE. Web Crypto cannot hash synchronously, so a test keeps the two in step.
const STYLE_HASH = "'sha256-MImLluhH8WxY+ZxVDWV7H9OqlDVEN+vLlFwnq83eKUE='"

export function errorPage({ statusCode, message, error, ...extra }: TWooksErrorBodyExt): string {
  let fields = ''
  for (const [name, value] of Object.entries(extra)) {
    const text = typeof value === 'string' ? value : JSON.stringify(value, null, 2)
    if (text !== undefined) fields += `<dt>${escapeHtml(name)}<dd>${escapeHtml(text)}`
  }
  const title = escapeHtml(error)
  return (
    '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">' +
    `<title>${statusCode} ${title}</title><style>${STYLE}</style><main>` +
    '<svg viewBox="0 0 24 24" aria-hidden="true"><circle cx="12" cy="12" r="11"/><path d="M12 7v6m0 4v.1"/></svg>' +
    `<h1><small>${statusCode}</small> ${title}</h1><p>${escapeHtml(message)}</p><dl>${fields}</dl></main></html>`
  )
}

/** Lets the page's own style through a Content-Security-Policy, and nothing else. */
export function allowPageStyle(policies: string): string {
  return policies.replace(/[^,]+/g, (policy) => {
    const find = (name: string) => new RegExp(`(?<=^|;)\\s*${name}(?![\\w-])([^;]*)`, 'i').exec(policy)
    const own = find('style-src-elem') ?? find('style-src')
    const sources = (own ?? find('default-src'))?.[1]
    if (sources === undefined) return policy
    const allowed = `${sources.replace(/\s*'none'/i, '')} ${STYLE_HASH}`
    if (!own) return `${policy.replace(/;\s*$/, '')}; style-src${allowed}`
    const end = own.index + own[0].length
    return policy.slice(0, end - sources.length) + allowed + policy.slice(end)
  })
}

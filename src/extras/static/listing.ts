import { escapeHtml } from '../../http/content/escape-html.ts'

/** A page of links. The name of a directory ends in a slash. */
export function listingPage(path: string, names: string[]): string {
  const title = escapeHtml(`Index of ${path}`)
  const items = names.map((name) => {
    const href = `./${name.toWellFormed().split('/').map(encodeURIComponent).join('/')}`
    return `<li><a href="${escapeHtml(href)}">${escapeHtml(name)}</a></li>`
  })
  return (
    '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">' +
    `<meta name="color-scheme" content="light dark"><title>${title}</title><h1>${title}</h1><ul>${items.join('')}</ul></html>`
  )
}

import { endToEndHeaders } from '../../http/headers/headers.ts'
import { applyFilter, type ProxyFilter } from './filter.ts'

const lowerCase = (name: string): string => name.toLowerCase()

// These describe the bytes as they came here. The upstream is asked only for encodings that can be undone.
const NOT_FORWARDED = /^(host|cookie|expect|content-length|content-encoding|accept-encoding)$/

function splitPair(pair: string): [name: string, value: string] {
  const equals = `${pair}=`.indexOf('=')
  return [pair.slice(0, equals).trim(), pair.slice(equals + 1).trim()]
}

/** A value from `overwrite` must not start another cookie or an attribute. */
function joinPair([name, value]: [string, string]): string {
  return `${name}=${value.toWellFormed().replace(/[^ -:<-~\x80-\xff]+/g, encodeURIComponent)}`
}

export function upstreamHeaders(
  incoming: Headers,
  headerFilter?: ProxyFilter,
  cookieFilter?: ProxyFilter,
): Headers {
  const candidates = [...endToEndHeaders(incoming)].filter(([name]) => !NOT_FORWARDED.test(name))
  const headers = new Headers(
    applyFilter(candidates, headerFilter, (name) => name !== 'authorization', lowerCase),
  )
  const pairs = incoming
    .get('cookie')
    ?.split(';')
    .filter((pair) => pair.includes('='))
  const cookies = applyFilter(pairs?.map(splitPair) ?? [], cookieFilter)
  if (cookies.length) headers.set('cookie', cookies.map(joinPair).join('; '))
  return headers
}

export function downstreamHeaders(
  upstream: Headers,
  headerFilter?: ProxyFilter,
  cookieFilter?: ProxyFilter,
): Headers {
  const candidates = [...upstream].filter(([name]) => name !== 'set-cookie')
  const headers = new Headers(applyFilter(candidates, headerFilter, () => true, lowerCase))
  // A body that is still encoded cannot be read without it, whatever the filter says.
  const encoding = upstream.get('content-encoding')
  if (encoding) headers.set('content-encoding', encoding)

  const lines = upstream.getSetCookie().map((line) => {
    const end = `${line};`.indexOf(';')
    return { pair: splitPair(line.slice(0, end)), attributes: line.slice(end) }
  })
  for (const pair of applyFilter(
    lines.map((line) => line.pair),
    cookieFilter,
  )) {
    const source = lines.find((line) => line.pair === pair) ?? lines.find((line) => line.pair[0] === pair[0])
    headers.append('set-cookie', joinPair(pair) + (source?.attributes ?? ''))
  }
  return headers
}

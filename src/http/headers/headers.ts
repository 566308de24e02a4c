export type HeaderValue = string | number | string[]

/** Header values by their names in lower case. */
export type HeaderRecord = Record<string, string | string[]>

/** Names in lower case with their values, as `Headers` lists them. */
export type HeaderLines = [name: string, value: string][]

export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/

const FIELD_VALUE = /^[\t -~\x80-\xff]*$/

export const HOP_BY_HOP =
  /^(connection|keep-alive|proxy-(connection|authenticate|authorization)|te|trailer|transfer-encoding|upgrade)$/

/** Gives the value as it will be sent. Throws unless it can be sent as that one header. */
export function checkHeader(name: string, value: HeaderValue, what = 'header'): string | string[] {
  if (Array.isArray(value)) return value.map((item) => checkHeader(name, item, what) as string)
  const text = Number.isFinite(value) ? String(value) : value
  if (TOKEN.test(name) && typeof text === 'string' && FIELD_VALUE.test(text)) return text
  const problem = TOKEN.test(name)
    ? 'its value must be Latin-1 text without control characters'
    : 'not a header name'
  throw new TypeError(`Invalid ${what} ${JSON.stringify(name)}: ${problem}`)
}

export function headerLines(headers: HeaderRecord): HeaderLines {
  return Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  )
}

/** On Deno the iterator of `Headers` costs several times as much. */
export function linesOf(headers: Headers): HeaderLines {
  const lines: HeaderLines = []
  headers.forEach((value, name) => void lines.push([name, value]))
  return lines
}

/** The headers that hold beyond the connection that they came over. */
export function endToEndHeaders(lines: HeaderLines): HeaderLines {
  const named: string[] =
    headerIn(lines, 'connection')
      ?.toLowerCase()
      .match(/[^\s,]+/g) ?? []
  return lines.filter(([name]) => !HOP_BY_HOP.test(name) && !named.includes(name))
}

export function headerIn(lines: HeaderLines, wanted: string): string | undefined {
  return lines.find(([name]) => name === wanted)?.[1]
}

/** Real `Headers`. Those of another library may have names in any case, and cookies in one list. */
export function headersOf({ headers }: Request | Response): Headers {
  if (headers instanceof Headers)
    return headers
    // Asking for the cookies makes `@whatwg-node/fetch` put them on lines of their own.
  ;(headers as Partial<Headers>).getSetCookie?.()
  return new Headers([...(headers as Headers)])
}

/** The headers of a `Response` from `fetch`, as they hold for the body that it gives. */
export function fetchedHeaders(received: HeaderLines, status: number, decodes: RegExp): HeaderLines {
  const lines = endToEndHeaders(received)
  if (!decodes.test(headerIn(lines, 'content-encoding') ?? '')) return lines
  if (status === 206) throw new TypeError('fetch has decoded a part of an encoded body: use useProxy()')
  return lines.filter(([name]) => !/^content-(encoding|length)$/.test(name))
}

export type HeaderValue = string | number | string[]

/** Header values by their names in lower case. */
export type HeaderRecord = Record<string, string | string[]>

export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/

const FIELD_VALUE = /^[\t -~\x80-\xff]*$/

export const HOP_BY_HOP =
  /^(connection|keep-alive|proxy-(connection|authenticate|authorization)|te|trailer|transfer-encoding|upgrade)$/

/** Gives the value as it will be sent. Throws unless it can be sent as that one header. */
export function checkHeader(name: string, value: HeaderValue, what = 'header'): string | string[] {
  if (Array.isArray(value)) return value.map((item) => checkHeader(name, item, what) as string)
  const text = typeof value === 'number' ? String(value) : value
  if (TOKEN.test(name) && typeof text === 'string' && FIELD_VALUE.test(text)) return text
  const problem = TOKEN.test(name)
    ? 'its value must be Latin-1 text without control characters'
    : 'not a header name'
  throw new TypeError(`Invalid ${what} ${JSON.stringify(name)}: ${problem}`)
}

/** The headers that hold beyond the connection that they came over. */
export function endToEndHeaders(headers: Headers): Headers {
  const named: string[] =
    headers
      .get('connection')
      ?.toLowerCase()
      .match(/[^\s,]+/g) ?? []
  return new Headers([...headers].filter(([name]) => !HOP_BY_HOP.test(name) && !named.includes(name)))
}

/** The headers of a `Response` from `fetch`, as they hold for the body that it gives. */
export function fetchedHeaders(response: Response, fetchDecodes: RegExp): Headers {
  const headers = endToEndHeaders(response.headers)
  if (fetchDecodes.test(headers.get('content-encoding') ?? '')) {
    headers.delete('content-encoding')
    headers.delete('content-length')
  }
  return headers
}

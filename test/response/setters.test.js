import {
  BaseHttpResponse,
  contentTypes,
  eventStream,
  prepareTestHttpContext,
  securityHeaders,
  useResponse,
  useSetCacheControl,
  useSetCookie,
  useSetCookies,
  useSetHeader,
  useSetHeaders,
  useStatus,
} from 'ambit-http'
import { expect, it } from 'vitest'

const fresh = () => new BaseHttpResponse()
const inRequest = (callback) =>
  prepareTestHttpContext({ url: '/', defaultHeaders: { 'X-Default': 'd' } })(callback)

it.each([
  [90, 90],
  ['1500ms', 1],
  ['30s', 30],
  ['30m', 1800],
  ['2h 15m', 8100],
  ['1h30m', 5400],
  ['1.5d', 129_600],
  ['1w', 604_800],
  ['1M', 2_592_000],
  ['1y', 31_536_000],
  ['1Y', 31_536_000],
])('reads the duration %s', (duration, seconds) => {
  expect(fresh().setAge(duration).getHeader('Age')).toBe(String(seconds))
})

it.each(['', '10', '1 hour', 'h', '1hx', -1, Number.NaN, null])('refuses the duration %j', (duration) => {
  expect(() => fresh().setAge(duration)).toThrow('Invalid duration')
})

it('renders every cookie attribute', () => {
  const attrs = {
    expires: '2030-01-01',
    maxAge: '1h',
    domain: 'a.example',
    path: '/',
    secure: true,
    httpOnly: true,
    sameSite: true,
    partitioned: true,
    priority: 'high',
  }
  expect(fresh().setCookie('a', 'b', attrs).getHeader('set-cookie')).toEqual([
    'a=b; Expires=Tue, 01 Jan 2030 00:00:00 GMT; Max-Age=3600; Domain=a.example; Path=/; Secure; HttpOnly; SameSite=Strict; Partitioned; Priority=High',
  ])
})

it('replaces a cookie by name, domain and path, whatever set it', () => {
  const response = fresh()
    .setCookieRaw('a=1; path=/x')
    .setCookie('a', '2')
    .setCookie('a', '3', { path: '/x' })
    .setHeader('Set-Cookie', ['a=4', 'b=%35'])
  expect(response.getHeader('set-cookie')).toEqual(['a=3; Path=/x', 'a=4', 'b=%35'])
  expect(response.getCookie('b')).toEqual({ value: '5', attrs: {} })
  expect(response.removeCookie('a').getHeader('set-cookie')).toEqual(['b=%35'])
  expect(response.clearCookies().getCookie('b')).toBeUndefined()
})

it('renders every cache directive', () => {
  const flags = {
    public: true,
    private: 'x-a',
    noCache: true,
    noStore: true,
    noTransform: true,
    mustRevalidate: true,
    proxyRevalidate: true,
    immutable: true,
  }
  expect(
    fresh()
      .setCacheControl({ ...flags, maxAge: 0, sMaxage: '1m', staleWhileRevalidate: 2, staleIfError: 3 })
      .getHeader('cache-control'),
  ).toBe(
    'public, private="x-a", no-cache, no-store, no-transform, must-revalidate, proxy-revalidate, immutable, max-age=0, s-maxage=60, stale-while-revalidate=2, stale-if-error=3',
  )
})

it.each([
  [(response) => response.setStatus(99), 'Invalid status'],
  [(response) => response.setStatus('200'), 'Invalid status'],
  [(response) => response.setHeader('a b', '1'), 'not a header name'],
  [(response) => response.setHeader('a', undefined), 'Invalid header'],
  [(response) => response.setHeader('content-length', 'x'), 'count of bytes'],
  [(response) => response.setCookieRaw('a=1\r\nb: 2'), 'Invalid header'],
  [(response) => response.setCookie('a', '1', { httponly: true }), 'not an attribute'],
  [(response) => response.setExpires('soon'), 'Invalid date'],
  [(response) => response.setCacheControl({ private: 'a", public' }), 'Invalid cache directive'],
])('throws where something invalid is set (%#)', (set, message) => {
  expect(() => set(fresh())).toThrow(message)
})

it('shows one response through every accessor', () => {
  inRequest(() => {
    const response = useResponse()
    useStatus().value = 201
    const header = useSetHeader('X-A')
    expect([response.status, useStatus().value, header.isDefined, header.value]).toEqual([
      201,
      201,
      false,
      undefined,
    ])
    header.value = 'a'
    expect([header.isDefined, response.getHeader('x-a'), response.getHeader('constructor')]).toEqual([
      true,
      'a',
      undefined,
    ])

    const { setHeader, getHeader, removeHeader, setContentType, headers, enableCors } = useSetHeaders()
    setHeader('x-b', 1)
    removeHeader('x-a')
    setContentType(contentTypes.application.json)
    enableCors('https://a.example')
    const { setCacheControl, setAge, setExpires, setPragmaNoCache } = useSetCacheControl()
    setCacheControl({ noStore: true, public: false })
    setAge(1)
    setExpires(new Date(0))
    setPragmaNoCache()
    setPragmaNoCache(false)
    expect(getHeader('X-B')).toBe('1')
    expect(headers()).toEqual({
      'x-default': 'd',
      'x-b': '1',
      'content-type': 'application/json',
      'access-control-allow-origin': 'https://a.example',
      'cache-control': 'no-store',
      age: '1',
      expires: 'Thu, 01 Jan 1970 00:00:00 GMT',
    })
  })
})

it('sets a cookie’s value and attributes in either order', () => {
  inRequest(() => {
    Object.assign(useSetCookie('a'), { value: '1', attrs: { path: '/a' } })
    Object.assign(useSetCookie('b'), { attrs: { path: '/b' }, value: '2' })
    const { cookies, getCookie, setCookie, removeCookie, clearCookies } = useSetCookies()
    expect(cookies()).toEqual(['a=1; Path=/a', 'b=2; Path=/b'])
    expect(getCookie('a')).toEqual({ value: '1', attrs: { path: '/a' } })
    setCookie('c', '3')
    removeCookie('a')
    expect(cookies()).toEqual(['b=2; Path=/b', 'c=3'])
    clearCookies()
    expect(cookies()).toEqual([])
  })
})

it('gives the security headers, each replaceable', () => {
  expect(securityHeaders()).toEqual({
    'content-security-policy':
      "default-src 'self'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'",
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-resource-policy': 'same-origin',
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'x-frame-options': 'SAMEORIGIN',
  })
  const changed = securityHeaders({ xFrameOptions: false, strictTransportSecurity: 'max-age=1' })
  expect([changed['x-frame-options'], changed['strict-transport-security']]).toEqual([undefined, 'max-age=1'])
  expect(() => securityHeaders({ hsts: 'x' })).toThrow('"hsts"')
})

it('fails an event stream whose event name has a line end', async () => {
  await expect(eventStream(ReadableStream.from([{ event: 'a\ndata: b', data: 1 }])).text()).rejects.toThrow(
    'Invalid event event',
  )
})

it('leaves out cookie attributes that are null or off', () => {
  const attrs = { domain: null, expires: null, secure: 0, maxAge: 0 }
  expect(fresh().setCookie('a', '', attrs).getHeader('set-cookie')).toEqual(['a=; Max-Age=0'])
})

it('lets the members that do not chain be destructured', () => {
  inRequest(() => {
    const { getHeader, headers, getCookie, getContentType, getRawRes, send } = useResponse()
    expect([getHeader('x-default'), headers(), getCookie('a'), getContentType()]).toEqual([
      'd',
      { 'x-default': 'd' },
      undefined,
      undefined,
    ])
    expect(getRawRes().headersSent).toBe(false)
    expect(send).toThrow('already sent')
  })
})

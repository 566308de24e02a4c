import { expect, it } from 'vitest'
import { browserFetch, expectAbortOnLeaving, leavingClient } from '../clients.js'
import { itKeepsTheLimits } from '../limits.js'

// Its core has no client but the forms of its own pages.
export function authJs(server) {
  const submit = async (browser, page, fields, send = browser) => {
    const html = await (await browser(`${server.url}/auth/${page}`)).text()
    const action = new URL(/<form action="([^"]+)"/.exec(html)[1])
    const csrfToken = /name="csrfToken" value="(\w+)"/.exec(html)[1]
    const response = await send(server.url + action.pathname, {
      method: 'POST',
      headers: { cookie: [...browser.cookies].map((pair) => pair.join('=')).join('; ') },
      body: new URLSearchParams({ csrfToken, ...fields }),
    })
    return [response.status, response.headers.get('location')]
  }
  const session = async (browser) => (await browser(`${server.url}/auth/session`)).json()

  it.each([
    ['directly', () => server.url, {}, 'authjs.csrf-token'],
    [
      'behind a proxy',
      () => 'https://app.example',
      { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'app.example' },
      '__Host-authjs.csrf-token',
    ],
  ])('signs in and out, %s', async (_, origin, headers, cookie) => {
    const browser = browserFetch(origin(), headers)
    expect(await submit(browser, 'signin', { name: 'Zoë', password: 'right' })).toEqual([302, origin()])
    expect([...browser.cookies.keys()]).toContain(cookie)
    expect((await session(browser)).user).toEqual({ name: 'Zoë' })
    expect(await submit(browser, 'signout')).toEqual([302, origin()])
    expect(await session(browser)).toBe(null)
  })

  it('sends a wrong password back to its page', async () => {
    expect(await submit(browserFetch(server.url), 'signin', { name: 'Zoë', password: 'wrong' })).toEqual([
      302,
      `${server.url}/auth/signin?error=CredentialsSignin&code=credentials`,
    ])
  })

  it('aborts the signal in a callback', async () => {
    const client = leavingClient()
    const call = submit(
      browserFetch(server.url),
      'signin',
      { name: 'auth-js', password: 'slow' },
      client.fetch,
    )
    await Promise.all([expectAbortOnLeaving(server, 'auth-js', client), expect(call).rejects.toThrow()])
  })

  itKeepsTheLimits(server, () => ({ path: '/auth/callback/credentials' }))
}

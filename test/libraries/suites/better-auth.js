import { createAuthClient } from 'better-auth/client'
import { expect, it } from 'vitest'
import { browserFetch, expectAbortOnLeaving, leavingClient, noteOf } from '../clients.js'
import { itKeepsTheLimits } from '../limits.js'

export function betterAuth(server) {
  const clientOn = (customFetchImpl) =>
    createAuthClient({ baseURL: server.url, fetchOptions: { customFetchImpl } })
  const account = (email, name = 'Zoë') => ({ email, name, password: 'long enough' })

  it('signs up, knows the session by its cookie, and signs out', async () => {
    const browser = browserFetch(server.url)
    const client = clientOn(browser)
    expect((await client.signUp.email(account('zoe@app.example'))).error).toBe(null)
    expect([...browser.cookies.keys()]).toEqual(['__Secure-better-auth.session_token'])
    expect((await client.getSession()).data.user.name).toBe('Zoë')
    expect((await (await browser(`${server.url}/me`)).json()).email).toBe('zoe@app.example')

    expect((await client.signOut()).data).toEqual({ success: true })
    expect(browser.cookies.size).toBe(0)
    expect((await client.getSession()).data).toBe(null)
    expect((await browser(`${server.url}/me`)).status).toBe(401)
  })

  it('keeps its own refusals', async () => {
    const signIn = async (origin) =>
      (await clientOn(browserFetch(origin)).signIn.email(account('no@app.example'))).error
    expect(await signIn(server.url)).toMatchObject({ status: 401, code: 'INVALID_EMAIL_OR_PASSWORD' })
    expect(await signIn('https://other.example')).toMatchObject({ status: 403, code: 'INVALID_ORIGIN' })
  })

  it.each([
    ['a listed host', 'app.example', () => 'https://app.example'],
    ['no other host', 'other.example', () => server.url.replace('http:', 'https:')],
  ])('builds https links behind a proxy, on %s', async (_, host, origin) => {
    const browser = browserFetch(origin(), { 'x-forwarded-proto': 'https', 'x-forwarded-host': host })
    const email = `proxied@${host}`
    expect((await clientOn(browser).signUp.email(account(email))).error).toBe(null)
    await clientOn(browser).requestPasswordReset({ email, redirectTo: '/reset' })
    const link = new URL(await noteOf(server, email))
    expect(link.origin).toBe(origin())

    const followed = await browser(server.url + link.pathname + link.search)
    expect(followed.status).toBe(302)
    expect(followed.headers.get('location')).toBe(`${origin()}/reset?token=${link.pathname.split('/').pop()}`)
  })

  it('aborts the signal in a callback', async () => {
    const email = 'slow@app.example'
    await clientOn(browserFetch(server.url)).signUp.email(account(email, 'Slow'))
    const client = leavingClient()
    const call = clientOn(client.fetch).requestPasswordReset({ email })
    await Promise.all([expectAbortOnLeaving(server, email, client), expect(call).rejects.toThrow()])
  })

  itKeepsTheLimits(server, () => ({ path: '/api/auth/sign-up/email' }))
}

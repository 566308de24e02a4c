import { cached, current, HttpError, type Middleware, useResponse, useRuntime } from 'ambit-http'
import { type SignedCookies, useSignedCookies } from 'ambit-http/middleware'

let temporarySecret: string | undefined

function useSessionCookies(): SignedCookies {
  // Without COOKIE_SECRET, sessions end with the process. Workers allow no random values before a request.
  temporarySecret ??= crypto.randomUUID()
  return useSignedCookies(useRuntime().env.COOKIE_SECRET ?? temporarySecret)
}

const user = cached(async () => {
  const name = await useSessionCookies().get('session')
  if (name === null) throw new HttpError(401, 'Sign in first')
  return name
})

/** The name of who is signed in, or a 401. The signature is checked once for each request. */
export function useUser(): Promise<string> {
  return current().get(user)
}

export const requireUser: Middleware = async (next) => {
  await useUser()
  return next()
}

/** Add `secure: true` where the app is served over HTTPS. */
export function signIn(name: string): Promise<void> {
  return useSessionCookies().set('session', name, { maxAge: '7d' })
}

export function signOut(): void {
  useResponse().setCookie('session', '', { path: '/', maxAge: 0 })
}

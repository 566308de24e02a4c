import {
  cached,
  current,
  HttpError,
  type Middleware,
  useAuthorization,
  useResponse,
  useRuntime,
} from 'ambit-http'
import { type SignedCookies, useSignedCookies } from 'ambit-http/middleware'
import { tokens } from './store.ts'

let temporarySecret: string | undefined

function useSessionCookies(): SignedCookies {
  // Without COOKIE_SECRET, sessions end with the process. Workers allow no random values before a request.
  temporarySecret ??= crypto.randomUUID()
  return useSignedCookies(useRuntime().env.COOKIE_SECRET ?? temporarySecret)
}

const user = cached(async () => {
  const { isBearer, credentials } = useAuthorization()
  const name = isBearer() ? tokens.get(credentials() ?? '') : await useSessionCookies().get('session')
  if (!name) throw new HttpError(401, 'Sign in first')
  return name
})

/** The name of who calls, by token or by cookie, or a 401. It is worked out once for each request. */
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

export function createToken(name: string): string {
  for (const [old, owner] of tokens) if (owner === name) tokens.delete(old)
  const token = crypto.randomUUID()
  tokens.set(token, name)
  return token
}

export function signOut(): void {
  useResponse().setCookie('session', '', { path: '/', maxAge: 0 })
}

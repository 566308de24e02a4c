import { defineComposable } from '../context/slots.ts'
import { fromHeaderBytes } from '../http/content/charset.ts'

export interface BasicCredentials {
  username: string
  password: string
}

function parseBasic(encoded: string): BasicCredentials | null {
  let text: string
  try {
    text = fromHeaderBytes(atob(encoded))
  } catch {
    return null
  }
  const colon = text.indexOf(':')
  return colon < 0 ? null : { username: text.slice(0, colon), password: text.slice(colon + 1) }
}

/**
 * Reads the `Authorization` header.
 *
 * @example
 * const { isBearer, credentials } = useAuthorization()
 * if (!isBearer()) throw new HttpError(401, 'Sign in first')
 */
export const useAuthorization = /* @__PURE__ */ defineComposable((ctx) => {
  const authorization = ctx.exchange.header('authorization')
  let words: string[] | undefined
  let basic: BasicCredentials | null | undefined

  const word = (index: number): string | null => {
    words ??= /^\s*(\S+)\s*(.*)/s.exec(authorization ?? '') ?? []
    return words[index] || null
  }
  const authType = (): string | null => word(1)
  const credentials = (): string | null => word(2)
  const authIs = (name: string): boolean => authType()?.toLowerCase() === name.toLowerCase()
  return {
    authorization,
    authType,
    type: authType,
    credentials,
    authRawCredentials: credentials,
    authIs,
    is: authIs,
    isBearer: (): boolean => authIs('bearer'),
    isBasic: (): boolean => authIs('basic'),
    basicCredentials(): BasicCredentials | null {
      if (basic === undefined) basic = authIs('basic') ? parseBasic(credentials() ?? '') : null
      return basic
    },
  }
})

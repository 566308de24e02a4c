import { checkOption } from '../../values/options.ts'

interface OAuthFlow {
  authorizationUrl?: string
  tokenUrl?: string
  refreshUrl?: string
  scopes: Record<string, string>
}

/** A way to prove who calls, as OpenAPI writes it. */
export type SecurityScheme = { description?: string } & (
  | { type: 'http'; scheme: string; bearerFormat?: string }
  | { type: 'apiKey'; in: 'header' | 'query' | 'cookie'; name: string }
  | {
      type: 'oauth2'
      flows: { [Flow in 'authorizationCode' | 'clientCredentials' | 'implicit' | 'password']?: OAuthFlow }
    }
  | { type: 'openIdConnect'; openIdConnectUrl: string }
  | { type: 'mutualTLS' }
)

/** One requirement for each name, so that any of them will do. */
export function requirementsOf(
  names: readonly string[] | undefined,
  schemes: Record<string, SecurityScheme> | undefined,
  owner: string,
): Record<string, string[]>[] | undefined {
  checkOption('security', names === undefined || Array.isArray(names), `a list of names, in ${owner}`)
  return names?.map((name) => {
    if (!Object.hasOwn(schemes ?? {}, name)) {
      throw new TypeError(`Unknown security scheme "${name}" in ${owner}: add it to securitySchemes`)
    }
    return { [name]: [] }
  })
}

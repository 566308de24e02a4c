import type { RouteHandle, RouteTypes } from '../../app/route-types.ts'
import type { PathParams } from '../../router/path-params.ts'
import type { ResultOf } from './result.ts'

/** A header whose value is `undefined` is not sent. */
export type HeaderRecord = Record<string, string | undefined>

/** A member that may be left out where an empty object would do. */
type Member<Name extends string, Value> = [Value] extends [undefined]
  ? { [Key in Name]?: undefined }
  : Record<never, never> extends Value
    ? { [Key in Name]?: Value }
    : { [Key in Name]: Value }

type NamesIn<Declared, Names extends string> = keyof {
  [Name in keyof Declared as Lowercase<Name & string> extends Lowercase<Names> ? Name : never]: 0
} &
  keyof Declared

/** The route's own headers, of which those that the client always sends are optional, and any others. */
type CallHeaders<Declared, Common extends string> = [Declared] extends [object]
  ? Omit<Declared, NamesIn<Declared, Common>> &
      Partial<Pick<Declared, NamesIn<Declared, Common>>> &
      Record<string, string | undefined | Declared[keyof Declared]>
  : HeaderRecord

type CallOptions<Path extends string, Types extends RouteTypes, Common extends string> = Member<
  'params',
  PathParams<Path, string | number>
> &
  Member<'query', [Types['query']] extends [undefined] ? Record<string, unknown> : Types['query']> &
  Member<'headers', CallHeaders<Types['headers'], Common>> &
  (undefined extends Types['body'] ? { body?: Types['body'] } : { body: Types['body'] }) & {
    signal?: AbortSignal
  }

/** The routes of one method, by path. */
type ByPath<Routes extends Record<string, RouteHandle>, Method> = {
  [Name in keyof Routes as Routes[Name]['method'] extends Method | 'ALL'
    ? Routes[Name]['path']
    : never]: NonNullable<Routes[Name]['~types']>
}

type Call<Table, Common extends string> = <Path extends keyof Table & string>(
  path: Path,
  ...options: Table[Path] extends infer Types extends RouteTypes
    ? Record<never, never> extends CallOptions<Path, Types, Common>
      ? [options?: CallOptions<Path, Types, Common>]
      : [options: CallOptions<Path, Types, Common>]
    : never
) => Promise<Table[Path] extends infer Types extends RouteTypes ? ResultOf<Types> : never>

/** `Common` names the headers that the client sends with every call, so that a call need not. */
export type Client<Routes extends Record<string, RouteHandle>, Common extends string = never> = {
  [Method in 'get' | 'post' | 'put' | 'patch' | 'delete' | 'head' | 'options']: Call<
    ByPath<Routes, Uppercase<Method>>,
    Common
  >
}

type Rooted<Path extends string> = Path extends `/${string}` ? Path : `/${Path}`

type Joined<Prefix extends string, Path extends string> = Prefix extends `${infer Bare}/`
  ? Joined<Bare, Path>
  : string extends Path
    ? `${Prefix}${string}`
    : Rooted<Path extends '/' | '' ? Prefix : `${Prefix}${Rooted<Path>}`>

/**
 * The routes of a mounted app, as a client of the outer app reaches them.
 *
 * @example
 * createClient<typeof routes & Mounted<'/v1', typeof v1Routes>>('https://api.example')
 */
export type Mounted<Prefix extends string, Routes extends Record<string, RouteHandle>> = {
  // Under new names, since two apps may well both have a route called `list`.
  [Name in keyof Routes as `${Prefix} ${Name & (string | number)}`]: RouteHandle<
    Routes[Name]['method'],
    Joined<Prefix, Routes[Name]['path']>,
    NonNullable<Routes[Name]['~types']>
  >
}

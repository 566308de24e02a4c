import type { RouteHandle, RouteTypes } from '../../app/route-types.ts'
import type { ValidationIssue } from '../../app/validation/request.ts'
import type { TWooksErrorBodyExt } from '../../http/status/http-error.ts'
import type { BaseHttpResponse } from '../../response/base-response.ts'
import type { PathParams } from '../../router/path-params.ts'

type Dropped = undefined | symbol | ((...args: never[]) => unknown)

/** What is left of a value after `JSON.stringify` and `JSON.parse`. */
type Json<Value> = unknown extends Value
  ? unknown
  : Value extends { toJSON(): infer Written }
    ? Json<Written>
    : Value extends string | number | boolean | null
      ? Value
      : Value extends Dropped | bigint
        ? never
        : Value extends readonly unknown[]
          ? {
              -readonly [Index in keyof Value]:
                | Json<Value[Index]>
                | (undefined extends Value[Index] ? null : never)
            }
          : Value extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
            ? Record<string, never>
            : JsonObject<Value>

type Presence<Value> = unknown extends Value
  ? 'always'
  : [Value] extends [Dropped]
    ? 'never'
    : undefined extends Value
      ? 'maybe'
      : 'always'

type JsonObject<Value> = {
  -readonly [Key in keyof Value as Presence<Value[Key]> extends 'always' ? Key : never]: Json<Value[Key]>
} & {
  -readonly [Key in keyof Value as Presence<Value[Key]> extends 'maybe' ? Key : never]?: Json<Value[Key]>
} extends infer Both
  ? { [Key in keyof Both]: Both[Key] }
  : never

/** What the client gets for what a handler returned. */
type Received<Result> = unknown extends Result
  ? unknown
  : Result extends Error
    ? never
    : Result extends
          | Response
          | BaseHttpResponse
          | Blob
          | ArrayBuffer
          | ArrayBufferView
          | ReadableStream
          | AsyncIterable<unknown>
      ? unknown
      : Result extends string
        ? Result
        : Result extends number | boolean
          ? `${Result}`
          : Result extends object
            ? Json<Result>
            : undefined

export type ClientError = TWooksErrorBodyExt & { issues?: ValidationIssue[] }

export type ClientResult<Data> =
  | { ok: true; status: number; data: Data; response: Response }
  | { ok: false; status: number; error: ClientError; response: Response }

/** A member that may be left out where an empty object would do. */
type Member<Name extends string, Value> = [Value] extends [undefined]
  ? { [Key in Name]?: undefined }
  : Record<never, never> extends Value
    ? { [Key in Name]?: Value }
    : { [Key in Name]: Value }

type CallOptions<Path extends string, Types extends RouteTypes> = Member<
  'params',
  PathParams<Path, string | number>
> &
  Member<'query', [Types['query']] extends [undefined] ? Record<string, unknown> : Types['query']> &
  (undefined extends Types['body'] ? { body?: Types['body'] } : { body: Types['body'] }) & {
    headers?: Record<string, string>
    signal?: AbortSignal
  }

/** The routes of one method, by path. */
type ByPath<Routes extends Record<string, RouteHandle>, Method> = {
  [Name in keyof Routes as Routes[Name]['method'] extends Method | 'ALL'
    ? Routes[Name]['path']
    : never]: NonNullable<Routes[Name]['~types']>
}

type Call<Table> = <Path extends keyof Table & string>(
  path: Path,
  ...options: Table[Path] extends infer Types extends RouteTypes
    ? Record<never, never> extends CallOptions<Path, Types>
      ? [options?: CallOptions<Path, Types>]
      : [options: CallOptions<Path, Types>]
    : never
) => Promise<ClientResult<Table[Path] extends { result: infer Result } ? Received<Result> : never>>

export type Client<Routes extends Record<string, RouteHandle>> = {
  [Method in 'get' | 'post' | 'put' | 'patch' | 'delete' | 'head' | 'options']: Call<
    ByPath<Routes, Uppercase<Method>>
  >
}

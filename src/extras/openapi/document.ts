import type { HttpApp } from '../../app/app.ts'
import { stateOf } from '../../app/state.ts'
import { tableOf } from '../../app/table.ts'
import { encodeLiteral } from '../../router/fill.ts'
import type { Pattern } from '../../router/pattern.ts'
import { variantsOf } from '../../router/variant.ts'
import { checkOption } from '../../values/options.ts'
import { describeOperation, type PathParameter } from './operation.ts'
import { type JsonSchema, Schemas } from './schemas.ts'

export interface OpenApiInfo {
  title: string
  version: string
  description?: string
  servers?: { url: string; description?: string }[]
}

export interface OpenApiDocument {
  openapi: string
  info: Omit<OpenApiInfo, 'servers'>
  servers?: OpenApiInfo['servers']
  paths: Record<string, Record<string, JsonSchema>>
  components: { schemas: Record<string, JsonSchema> }
}

// OpenAPI has no place for other methods, nor for a route that takes them all.
const DOCUMENTED = /^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|TRACE)$/

/**
 * Describes an app's routes, those of mounted apps included, as an OpenAPI 3.1 document.
 *
 * @example
 * app.get('/openapi.json', () => openApiDocument(app, { title: 'Notes', version: '1.0.0' }))
 */
export function openApiDocument(app: HttpApp, { servers, ...info }: OpenApiInfo): OpenApiDocument {
  checkOption('title', typeof info.title === 'string', 'a string')
  checkOption('version', typeof info.version === 'string', 'a string')
  const schemas = new Schemas()
  const paths: OpenApiDocument['paths'] = {}
  const templates = new Map<string, ReturnType<typeof toTemplate>>()
  const ids = new Set<string>()

  for (const route of tableOf(stateOf(app).router).routes) {
    if (!DOCUMENTED.test(route.method)) continue
    const method = route.method.toLowerCase()
    for (const { segments } of variantsOf(route.pattern(), {})) {
      // Templates that differ only in their names are one path to OpenAPI, so the first one's names hold.
      const own = toTemplate(segments)
      const shape = own.path.replace(/\{[^}]*}/g, '{}')
      const { path, parameters } = templates.get(shape) ?? own
      templates.set(shape, { path, parameters })
      paths[path] ??= {}
      if (paths[path][method]) continue

      const words = path.replace(/\{/g, '/by/').match(/[a-z\d]+/gi) ?? []
      let id = method + words.map((word) => word[0]?.toUpperCase() + word.slice(1)).join('')
      while (ids.has(id)) id += '_'
      ids.add(id)
      const inPath = own.parameters.map((parameter, index) => ({
        ...parameter,
        name: parameters[index]?.name as string,
      }))
      try {
        paths[path][method] = describeOperation(route, inPath, id, schemas)
      } catch (cause) {
        throw new Error(
          `${route.method} ${route.path} has a schema that JSON Schema cannot express: ${(cause as Error).message}`,
          { cause },
        )
      }
    }
  }
  const document = { openapi: '3.1.0', info, servers, paths, components: { schemas: schemas.components } }
  // Without the members that are `undefined`, and sharing nothing with the routes.
  return JSON.parse(JSON.stringify(document))
}

function toTemplate(segments: Pattern): { path: string; parameters: PathParameter[] } {
  const parameters: PathParameter[] = []
  let path = ''
  for (const token of segments.flatMap((segment) => ['/', ...segment])) {
    if (typeof token === 'string') {
      path += encodeLiteral(token)
      continue
    }
    const wanted = token.name === '*' ? 'wildcard' : token.name
    let name = wanted
    for (let count = 2; parameters.some((taken) => taken.name === name); count++) name = wanted + count
    parameters.push({ name, key: token.name, pattern: token.constraint?.source })
    path += `{${name}}`
  }
  return { path, parameters }
}

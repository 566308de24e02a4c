export { type OpenApiDocument, type OpenApiInfo, openApiDocument } from './document.ts'
export { type ApiReferenceOptions, apiReference } from './reference.ts'
export type { SecurityScheme } from './security.ts'

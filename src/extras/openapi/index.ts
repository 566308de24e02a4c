export { type OpenApiDocument, type OpenApiInfo, openApiDocument } from './document.ts'

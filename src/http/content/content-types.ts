import { mediaType } from './media-type.ts'

/** Common media types, as in `contentTypes.application.json`. */
export const contentTypes = {
  application: {
    json: 'application/json',
    ldJson: 'application/ld+json',
    xml: 'application/xml',
    pdf: 'application/pdf',
    zip: 'application/zip',
    gzip: 'application/gzip',
    wasm: 'application/wasm',
    javascript: 'application/javascript',
    octetStream: 'application/octet-stream',
    urlEncoded: 'application/x-www-form-urlencoded',
  },
  text: {
    plain: 'text/plain',
    html: 'text/html',
    css: 'text/css',
    csv: 'text/csv',
    xml: 'text/xml',
    javascript: 'text/javascript',
    markdown: 'text/markdown',
    eventStream: 'text/event-stream',
  },
  image: {
    png: 'image/png',
    jpeg: 'image/jpeg',
    gif: 'image/gif',
    webp: 'image/webp',
    avif: 'image/avif',
    svg: 'image/svg+xml',
  },
  audio: { mpeg: 'audio/mpeg', ogg: 'audio/ogg', wav: 'audio/wav' },
  video: { mp4: 'video/mp4', webm: 'video/webm' },
  multipart: { formData: 'multipart/form-data' },
} as const

const SHORT_NAMES: Record<string, string> = {
  text: 'text/plain',
  binary: 'application/octet-stream',
  urlencoded: 'application/x-www-form-urlencoded',
  'form-data': 'multipart/form-data',
}

/** A media type in lower case, from itself or from a short name such as `json`, `html` or `png`. */
export function fullType(typeOrName: string): string {
  const name = mediaType(typeOrName)
  const group = [SHORT_NAMES, ...Object.values(contentTypes)].find((types) => Object.hasOwn(types, name))
  return (group as Record<string, string> | undefined)?.[name] ?? name
}

/** Whether a list of entity tags, as in `If-None-Match`, holds this one by weak comparison. */
export function listsTag(header: string, etag: string): boolean {
  const strip = (tag: string) => tag.trim().replace(/^W\//, '')
  // A comma between the quotes is part of the tag.
  const tags = header.match(/(?:W\/)?"[^"]*"|[^\s,]+/g) ?? []
  return tags.some((tag) => tag === '*' || strip(tag) === strip(etag))
}

/** Milliseconds since 1970, or `NaN`. The asctime form names no zone, and is in UTC like the others. */
export function parseHttpDate(text = ''): number {
  return Date.parse(/:\d\d \d{4}$/.test(text) ? `${text} GMT` : text)
}

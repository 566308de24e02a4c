/** Whether a list of entity tags, as in `If-None-Match`, holds this one by weak comparison. */
export function listsTag(header: string, etag: string): boolean {
  const strip = (tag: string) => tag.trim().replace(/^W\//, '')
  return header.split(',').some((tag) => strip(tag) === '*' || strip(tag) === strip(etag))
}

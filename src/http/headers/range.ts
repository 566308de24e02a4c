/**
 * The bytes that a `Range` header asks for, the end exclusive. Gives nothing for a header that is to be
 * ignored (malformed, or several ranges), and `null` for one that the file cannot satisfy.
 */
export function parseRange(
  header: string | undefined,
  size: number,
): [start: number, end: number] | null | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? '') ?? []
  if (!first && !last) return undefined
  if (first && last && Number(last) < Number(first)) return undefined
  const start = first ? Number(first) : Math.max(0, size - Number(last))
  const end = first && last ? Math.min(size, Number(last) + 1) : size
  return start < end ? [start, end] : null
}

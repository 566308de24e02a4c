let crcTable: Int32Array | undefined

// Four tables of 256, so that the loop takes four bytes a step.
function buildCrcTable(): Int32Array {
  const table = new Int32Array(1024)
  for (let index = 0; index < 1024; index++) {
    let value = index < 256 ? index : (table[index - 256] as number)
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1
    table[index] = value
  }
  return table
}

export function crc32(bytes: Uint8Array, previous = 0): number {
  crcTable ??= buildCrcTable()
  const table = crcTable
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  let crc = ~previous
  let at = 0
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= view.getInt32(at, true)
    crc =
      (table[768 + (crc & 255)] as number) ^
      (table[512 + ((crc >>> 8) & 255)] as number) ^
      (table[256 + ((crc >>> 16) & 255)] as number) ^
      (table[crc >>> 24] as number)
  }
  for (; at < bytes.length; at++) crc = (table[(crc ^ (bytes[at] as number)) & 255] as number) ^ (crc >>> 8)
  return ~crc >>> 0
}

export function adler32(bytes: Uint8Array): number {
  let low = 1
  let high = 0
  for (let at = 0; at < bytes.length; ) {
    // The sums stay small integers for this many bytes.
    for (const end = Math.min(at + 2048, bytes.length); at < end; at++) {
      low += bytes[at] as number
      high += low
    }
    low %= 65521
    high %= 65521
  }
  return high * 65536 + low
}

/** A raw deflate stream of empty blocks whose codes are 15 bits long: the most table work for the fewest bytes. */
export function emptyBlocks(count) {
  const bits = []
  const number = (value, width) => bits.push(...Array.from({ length: width }, (_, bit) => (value >> bit) & 1))
  const code = (value, width) =>
    bits.push(...Array.from({ length: width }, (_, bit) => (value >> (width - 1 - bit)) & 1))
  const lengths = [...Array.from({ length: 15 }, (_, index) => index + 1), 15]
  for (let block = 1; block <= count; block++) {
    number(block === count ? 1 : 0, 1)
    number(2, 2)
    number(0, 5)
    number(15, 5)
    number(15, 4)
    // Code lengths 1 to 15 and the long run of zeros get four bits each, so length n has the code n - 1.
    for (const symbol of [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15])
      number([0, 16, 17].includes(symbol) ? 0 : 4, 3)
    for (const length of lengths.slice(1)) code(length - 1, 4)
    for (const zeros of [138, 103]) {
      code(15, 4)
      number(zeros - 11, 7)
    }
    for (const length of [1, ...lengths]) code(length - 1, 4)
    code(0, 1)
  }
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8))
  for (const [at, bit] of bits.entries()) bytes[at >> 3] |= bit << (at & 7)
  return bytes
}

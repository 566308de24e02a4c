import fc from 'fast-check'

// `npm run fuzz` sets these; without them every run tries the same inputs.
const seed = Number(process.env.FUZZ_SEED ?? 20_261_221)
const scale = Number(process.env.FUZZ_SCALE ?? 1)

/** Checks that `check` passes for `runs` inputs drawn from the arbitraries. */
export function forAll(arbitraries, check, runs = 300) {
  const property = fc.asyncProperty(...arbitraries, async (...values) => void (await check(...values)))
  return fc.assert(property, { seed, numRuns: runs * scale })
}

/** Text that is mostly made of what parsers care about. */
export const textOf = (pieces, maxLength = 12) =>
  fc
    .array(
      fc.oneof(
        { weight: 6, arbitrary: fc.constantFrom(...pieces) },
        fc.string({ unit: 'binary', maxLength: 2 }),
      ),
      { maxLength, size: 'max' },
    )
    .map((parts) => parts.join(''))

export const chunkSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 })

export function streamOf(bytes, sizes) {
  let at = 0
  let index = 0
  return new ReadableStream({
    pull(controller) {
      if (at >= bytes.length) return controller.close()
      const size = sizes[index++ % sizes.length]
      controller.enqueue(new Uint8Array(bytes.subarray(at, at + size)))
      at += size
    },
  })
}

/** Changes, drops or repeats a few bytes. */
export const damaged = (arbitrary) =>
  fc
    .tuple(
      arbitrary,
      fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 2 })), { maxLength: 2 }),
    )
    .map(([bytes, edits]) =>
      edits.reduce((all, [position, dropped, added]) => {
        const at = position % (all.length + 1)
        return Buffer.concat([all.subarray(0, at), added, all.subarray(at + dropped)])
      }, Buffer.from(bytes)),
    )

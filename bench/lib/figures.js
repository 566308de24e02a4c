export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export const geometricMean = (values) =>
  values.reduce((product, value) => product * value, 1) ** (1 / values.length)

/** Half the distance between the quartiles, as a share of the median. */
export function spread(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const quarter = values.length >> 2
  return (sorted.at(-1 - quarter) - sorted[quarter]) / 2 / median(values)
}

export function printTable([head, ...rows]) {
  console.log(
    `\n${[head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`,
  )
}

/** Marks a figure that misses its target, and fails the script. */
export function within(holds, text) {
  if (!holds) process.exitCode = 1
  return holds ? text : `${text} (missed)`
}

export async function timed(work) {
  const started = performance.now()
  await work()
  return performance.now() - started
}

const WIDTH = 760
const LEFT = 150
const SCALE = 270
const BAR = 15

/** Bars of Ambit's throughput over its best peer's: `{ runtime: { workload: ratio } }`. */
export function ratioChart(groups) {
  const shapes = []
  let y = 44
  for (const [runtime, ratios] of Object.entries(groups)) {
    shapes.push(`<text x="8" y="${y + 12}" font-weight="600">${runtime}</text>`)
    for (const [workload, ratio] of Object.entries(ratios)) {
      const width = Math.round(Math.min(ratio, 2) * SCALE)
      shapes.push(
        `<text x="${LEFT - 8}" y="${y + 12}" text-anchor="end">${workload}</text>`,
        `<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR}" fill="${workload === 'mean' ? '#1f5fa8' : '#9dbfe6'}"/>`,
        `<text x="${LEFT + Math.max(width, SCALE) + 6}" y="${y + 12}">${ratio.toFixed(2)}</text>`,
      )
      y += BAR + 3
    }
    y += 12
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y}" font-family="system-ui, sans-serif" font-size="13" fill="#1c2128">
<title>Ambit's throughput over its best peer's, by runtime and workload</title>
<rect width="${WIDTH}" height="${y}" fill="#fff"/>
${shapes.join('\n')}
<path d="M${LEFT + SCALE} 34V${y - 8}" stroke="#1c2128" stroke-dasharray="3 3"/>
<text x="${LEFT + SCALE}" y="26" text-anchor="middle">1.00 = the best peer in that workload</text>
</svg>
`
}

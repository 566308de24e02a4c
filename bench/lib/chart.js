import { everydayWorkloads } from './everyday.js'

const LEFT = 190
const TOP = 62
const COLUMN = 130
const ROW = 21
/** Bars are logarithmic, so that half and double look alike, and end at this factor either way. */
const FARTHEST = 3
const REACH = 58
const [AHEAD, BEHIND] = ['#1f5fa8', '#d9822b']

function bar(ratio, axis, y) {
  const length = Math.min(Math.abs(Math.log(ratio) / Math.log(FARTHEST)), 1) * REACH
  const ahead = Number(ratio.toFixed(2)) >= 1
  return `<rect x="${(ahead ? axis : axis - length).toFixed(1)}" y="${y + 4}" width="${length.toFixed(1)}" height="${ROW - 8}" fill="${ahead ? AHEAD : BEHIND}"/>
<text x="${axis + (ahead ? -5 : 5)}" y="${y + 15}" text-anchor="${ahead ? 'end' : 'start'}">${ratio.toFixed(2)}</text>`
}

/** Bars of Hono's CPU time per request over Ambit's: `{ runtime: { workload: ratio, mean } }`. */
export function ratioChart(groups) {
  const columns = Object.entries(groups)
  const rows = [...Object.entries(everydayWorkloads()), ['mean', { title: 'Geometric mean' }]].filter(
    ([name]) => columns.some(([, ratios]) => name in ratios),
  )
  const width = LEFT + Math.max(columns.length, 3) * COLUMN
  const bottom = TOP + rows.length * ROW
  const axis = (column) => LEFT + (column + 0.5) * COLUMN

  const lines = rows.map(([name, { title }], index) => {
    const y = TOP + index * ROW
    const fill = name === 'mean' ? '#e1e7ee' : index % 2 ? '#fff' : '#f5f7fa'
    return `<g${name === 'mean' ? ' font-weight="700"' : ''}>
<rect y="${y}" width="${width}" height="${ROW}" fill="${fill}"/>
<text x="8" y="${y + 15}">${title}</text>
${columns.flatMap(([, ratios], column) => (name in ratios ? bar(ratios[name], axis(column), y) : [])).join('\n')}
</g>`
  })
  const heads = columns.map(
    (
      [runtime],
      column,
    ) => `<text x="${axis(column)}" y="${TOP - 8}" text-anchor="middle" font-weight="700">${runtime}</text>
<path d="M${axis(column)} ${TOP}V${bottom}" stroke="#57606a"/>`,
  )
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${bottom + 8}" font-family="system-ui, sans-serif" font-size="13" fill="#1c2128">
<title>Hono's CPU time per request over Ambit's, by workload and runtime</title>
<rect width="${width}" height="${bottom + 8}" fill="#fff"/>
<text x="8" y="22"><tspan font-weight="700">Hono's CPU time per request ÷ Ambit's.</tspan> Over 1, <tspan fill="${AHEAD}">Ambit is cheaper</tspan>; under 1, <tspan fill="${BEHIND}">dearer</tspan>.</text>
${[...lines, ...heads].join('\n')}
</svg>
`
}

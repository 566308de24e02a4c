// Ambit beside its peers, over real sockets.
// Options: --runtimes, --subjects, --workloads, --starts, --rounds, --seconds, --chart <file>,
// and --before <a built checkout>, which adds that build as the subject "before".
import { writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { ratioChart } from './lib/chart.js'
import { geometricMean, median, printTable, spread } from './lib/figures.js'
import { LABELS, startSubject, subjectsIn } from './lib/servers.js'
import { checkAnswer, REPORTED, SCORED, WORKLOADS } from './lib/workloads.js'
import { load } from './lib/wrk.js'

const ON_NODE = ['ambit', 'fastify', 'hono', 'h3', 'wooks', 'bare']
const SUBJECTS = {
  node: ON_NODE,
  node24: ON_NODE,
  bun: ['ambit', 'elysia', 'hono', 'h3', 'bare'],
  deno: ['ambit', 'hono', 'h3', 'bare'],
  workerd: ['ambit', 'hono'],
}

const names = ['runtimes', 'subjects', 'workloads', 'starts', 'rounds', 'seconds', 'chart', 'before']
const { values: options } = parseArgs({
  options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
})
const chosen = (option, all) => all.filter((name) => options[option]?.split(',').includes(name) ?? true)
const workloads = chosen('workloads', REPORTED)
const [starts, rounds, seconds] = [options.starts ?? 3, options.rounds ?? 5, options.seconds ?? 0.4].map(
  Number,
)

/** Starts every subject once, and adds its rounds to `samples`: `{ workload: { subject: samples } }`. */
async function measure(runtime, subjects, samples) {
  const servers = {}
  const takePart = (workload) => subjects.filter((name) => name !== 'bare' || workload === 'param')
  try {
    for (const name of subjects) {
      servers[name] = await (name === 'before'
        ? startSubject(runtime, 'ambit', {}, subjectsIn(options.before))
        : startSubject(runtime, name))
    }
    for (const workload of [...workloads, 'deep']) {
      for (const name of takePart(workload))
        await checkAnswer(servers[name].url, WORKLOADS[workload], `${name} ${workload}`)
    }
    for (const workload of workloads) {
      for (const name of takePart(workload)) await load(servers[name], WORKLOADS[workload])
    }
    // Subjects take turns within a round, and a different one goes first each time.
    for (let round = 0; round < rounds; round++) {
      for (const workload of workloads) {
        const order = takePart(workload)
        for (const name of order.map((_, index) => order[(index + round) % order.length])) {
          samples[workload][name] ??= []
          samples[workload][name].push(await load(servers[name], WORKLOADS[workload], { seconds }))
        }
      }
    }
  } finally {
    await Promise.all(Object.values(servers).map((server) => server.stop()))
  }
}

function report(runtime, subjects, samples) {
  const rates = (workload, name) => samples[workload][name]?.map((sample) => sample.rate)
  // Round by round, since the machine's speed drifts less within one than between two.
  const over = (workload, name) =>
    median(rates(workload, name).map((rate, round) => rates(workload, 'ambit')[round] / rate))
  const peers = subjects.filter((name) => name !== 'ambit' && name !== 'bare')
  const overBest = (workload) => Math.min(...peers.map((name) => over(workload, name)))
  const cell = (workload, name) => {
    const values = rates(workload, name)
    if (!values) return ''
    const idle = median(samples[workload][name].map((sample) => sample.busy)) < 0.9 ? ' †' : ''
    return `${(median(values) / 1000).toFixed(1)} ±${Math.round(spread(values) * 100)}%${idle}`
  }
  printTable([
    [LABELS[runtime], ...subjects, 'ambit ÷ best peer'],
    ...workloads.map((workload) => [
      workload,
      ...subjects.map((name) => cell(workload, name)),
      overBest(workload).toFixed(2),
    ]),
  ])

  const scored = workloads.filter((workload) => SCORED.includes(workload))
  const means = peers.map((name) => [name, geometricMean(scored.map((workload) => over(workload, name)))])
  const mean = geometricMean(scored.map(overBest))
  console.log(
    `\nGeometric mean of ${scored.join(', ')}: ${means.map(([name, value]) => `${value.toFixed(2)} × ${name}`).join(', ')}`,
  )
  console.log(`Against the best peer of each workload: ${mean.toFixed(2)}`)
  if (samples.param?.bare)
    console.log(`The parameter route: ${over('param', 'bare').toFixed(2)} of the bare runtime`)
  return { ...Object.fromEntries(scored.map((workload) => [workload, overBest(workload)])), mean }
}

console.log(
  `Thousands of requests a second: the median of ${starts * rounds} rounds ± half the interquartile range.`,
)
console.log('† The server used under 90% of its core, so wrk or the kernel set the pace.')
const ratios = {}
for (const runtime of chosen('runtimes', Object.keys(SUBJECTS))) {
  const subjects = [...chosen('subjects', SUBJECTS[runtime]), ...(options.before ? ['before'] : [])]
  const samples = Object.fromEntries(workloads.map((workload) => [workload, {}]))
  // A process keeps the luck of its compiler and allocator for life, so one start would be one sample of that.
  for (let start = 0; start < starts; start++) await measure(runtime, subjects, samples)
  ratios[LABELS[runtime]] = report(runtime, subjects, samples)
}
if (options.chart) writeFileSync(options.chart, ratioChart(ratios))

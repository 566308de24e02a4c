// What each suite measures, on whom, and how it is scored. In both, a ratio over 1 is in Ambit's favour.
import { everydayWorkloads, startSurroundings } from './everyday.js'
import { REPORTED, SCORED, WORKLOADS } from './workloads.js'

const tuned = {
  folder: '',
  subjects: {
    node: ['ambit', 'fastify', 'hono', 'h3', 'wooks', 'bare'],
    node24: ['ambit', 'fastify', 'hono', 'h3', 'wooks', 'bare'],
    bun: ['ambit', 'elysia', 'hono', 'h3', 'bare'],
    deno: ['ambit', 'hono', 'h3', 'bare'],
    workerd: ['ambit', 'hono'],
  },
  onRequest: [],
  workloads: () => Object.fromEntries(REPORTED.map((name) => [name, WORKLOADS[name]])),
  alsoChecked: [WORKLOADS.deep],
  takesPart: (subject, workload) => subject !== 'bare' || workload === WORKLOADS.param,
  scored: SCORED,
  meaning: "Ambit's throughput ÷ the other's",
  ratio: (ambit, other) => ambit.rate / other.rate,
  rival: 'best peer',
}

const everyday = {
  folder: 'everyday/',
  subjects: {
    node: ['ambit', 'hono', 'fastify'],
    node24: ['ambit', 'hono', 'fastify'],
    bun: ['ambit', 'hono', 'elysia'],
    deno: ['ambit', 'hono'],
    workerd: ['ambit', 'hono'],
  },
  /** Subjects that run only when --subjects names them. */
  onRequest: ['bare'],
  workloads: everydayWorkloads,
  alsoChecked: [],
  takesPart: (subject, { without = [], optional }, runtime) =>
    optional
      ? ['ambit', 'before'].includes(subject)
      : !without.includes(subject) && !without.includes(runtime),
  scored: Object.entries(everydayWorkloads()).flatMap(([name, { optional }]) => (optional ? [] : [name])),
  meaning: "the other's CPU time per request ÷ Ambit's",
  ratio: (ambit, other) => other.cpu / ambit.cpu,
  rival: 'hono',
  startSurroundings,
}

export const SUITES = { tuned, everyday }

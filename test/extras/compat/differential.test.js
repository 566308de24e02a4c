// Runs each program on Wooks and on Ambit. They answer alike, or differ as a row of the manual's table says.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { ALLOWED_EVERYWHERE, observe } from './observe.js'
import { alike } from './programs/alike.js'
import { alike as alike06 } from './programs/alike-0.6.js'
import { alike as alike07 } from './programs/alike-0.7.js'
import { different } from './programs/different.js'
import { listening } from './programs/listening.js'
import { proxying } from './programs/proxying.js'
import { TOPICS, VERSIONS } from './versions.js'

const LEVELS = ['error', 'warn', 'log', 'info', 'debug', 'trace']

/** A framework's exports, with the means to make an app and to ask it. */
function kit(modules, version) {
  const w = Object.assign({ version }, ...modules)
  w.quiet = Object.fromEntries(LEVELS.map((level) => [level, () => {}]))
  w.app = (options) => {
    w.clearGlobalWooks()
    const app = w.createHttpApp({ logger: w.quiet, ...options })
    onTestFinished(() => app.getServer()?.close().closeAllConnections())
    return app
  }
  /** Each request is a path, or a path and the options of `httpSend`. */
  w.ask = async (app, ...requests) => {
    await app.listen(0, '127.0.0.1')
    const url = `http://127.0.0.1:${app.getServer().address().port}`
    const replies = []
    for (const request of requests) replies.push(await observe(url, ...[request].flat()))
    return replies
  }
  /** Asks an app whose one handler takes every request. */
  w.handle = (handler, ...requests) => {
    const app = w.app()
    for (const pattern of ['/', '/*']) app.all(pattern, handler)
    return w.ask(app, ...(requests.length ? requests : ['/']))
  }
  return w
}

describe.each(VERSIONS)('Wooks $version', async ({ version, folder, moves }) => {
  const wooks = kit(Object.keys(moves).map(createRequire(join(folder, 'index.js'))), version)
  const ambit = kit(await Promise.all(Object.values(moves).map((name) => import(name))), version)

  it.each(Object.entries({ ...alike, ...listening, ...(version === '0.7' ? alike07 : alike06) }))(
    '%s alike',
    async (_, program) => {
      const expected = await program(wooks)
      // A mistake in a program would fail in the same way on both.
      expect(JSON.stringify(expected)).not.toMatch(/is not (a function|defined)|Cannot (read|destructure)/)
      expect(await program(ambit)).toEqual(expected)
    },
  )

  it.each(different.filter(({ only = version }) => only === version))('differs in $topic', async (row) => {
    const theirs = row[`wooks ${version}`] ?? row.wooks
    expect(theirs).not.toEqual(row.ambit)
    expect([await row.program(wooks), await row.program(ambit)]).toEqual([theirs, row.ambit])
  })

  it.each(proxying)('has the proxy of its docs but for $topic', async (row) => {
    expect(await row.program({ ...ambit, ...(await import('ambit-http/proxy')) })).toEqual(row.ambit)
  })
})

it('allows exactly the differences in the manual’s table', () => {
  const allowed = new Set([...different, ...proxying].map(({ topic }) => topic))
  expect([...allowed].sort()).toEqual(TOPICS.toSorted())
  expect(ALLOWED_EVERYWHERE.filter((topic) => !allowed.has(topic))).toEqual([])
})

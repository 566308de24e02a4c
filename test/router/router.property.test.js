import { readFileSync } from 'node:fs'
import { createHttpApp } from 'ambit-http'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { createHttpApp as createWorkerApp } from '../../dist/cloudflare/main.js'
import { DATA, hasData } from '../support/data.js'
import { forAll, textOf } from '../support/property.js'

// The reference: one plain regular expression for each route, and a sort. Segments are [pattern, expression, rank].
const SEGMENTS = [
  ['a', 'a', 0],
  ['b', 'b', 0],
  ['a.b', 'a\\.b', 0],
  ['a|b', 'a\\|b', 0],
  [':p', '([^/]+?)', 2],
  [':p(\\d+)', '(\\d+?)', 1],
  [':p(a|ab)', '(a|ab)', 1],
  [':p-:p', '([^/]+?)-([^/]+?)', 1],
  [':p.b', '([^/]+?)\\.b', 1],
  ['a:p', 'a([^/]+?)', 1],
  ['*.b', '(.*?)\\.b', 3],
  ['*', '(.*?)', 4],
]

function reference(routes, path, flags = '') {
  const forms = routes.flatMap(({ segments, optional }, index) => {
    const form = (used, end) => ({
      index,
      rank: used.map((segment) => segment[2]).join('') + end,
      match: new RegExp(`^/${used.map((segment) => segment[1]).join('/')}$`, flags).exec(path),
    })
    return optional ? [form([...segments, SEGMENTS[4]], 5), form(segments, 6)] : [form(segments, 5)]
  })
  const [best] = forms.filter((form) => form.match).sort((a, b) => a.rank.localeCompare(b.rank))
  return best ? [best.index, ...best.match.slice(1)] : null
}

function patternOf({ segments, optional }) {
  let count = 0
  return `/${segments.map((segment) => segment[0]).join('/')}${optional ? '/:p?' : ''}`.replace(
    /:p/g,
    () => `:p${count++}`,
  )
}

function appOf(routes, options, create = createHttpApp) {
  const app = create(options)
  for (const [index, route] of routes.entries()) {
    const pattern = patternOf(route)
    app.get(pattern, ({ params }) => {
      const wildcards = [params['*']].flat()
      const values = (pattern.match(/:p\d+|\*/g) ?? []).map((name) =>
        name === '*' ? wildcards.shift() : params[name.slice(1)],
      )
      return [index, ...values.filter((value) => value !== undefined)]
    })
  }
  return app
}

const answer = async (app, path, method) => (await (await app.request(path, { method }))?.json()) ?? null

// A group is compiled on its first lookup, and has a shortcut from then on.
async function expectColdAndWarm(app, paths, expected) {
  const answers = () => Promise.all(paths.map((each) => answer(app, each)))
  expect(await answers()).toEqual(paths.map(expected))
  for (const each of paths) {
    const request = new Request(`http://x${each}`)
    for (let count = 0; count < 8; count++) app.fetch(request)
  }
  expect(await answers()).toEqual(paths.map(expected))
}

const routeOf = (segments) =>
  fc.record({
    segments: fc.array(fc.constantFrom(...segments), { minLength: 1, maxLength: 4 }),
    optional: fc.boolean(),
  })
const route = routeOf(SEGMENTS)
// Routes without a constraint need no splitter, so half of the tables have only those.
const unconstrained = routeOf(SEGMENTS.filter(([pattern]) => !pattern.includes('(')))
const table = (maxLength) =>
  fc.oneof(...[route, unconstrained].map((each) => fc.array(each, { minLength: 1, maxLength, size: 'max' })))
const path = fc
  .array(fc.constantFrom('a', 'b', 'ab', 'A', '1', '12', 'a.b', 'a.B', 'a-b', '1-a-b', 'a|b', 'a.b.b', ''), {
    minLength: 1,
    maxLength: 5,
  })
  .map((segments) => `/${segments.join('/')}`)
const paths = fc.array(path, { minLength: 15, maxLength: 15 })

it('agrees with a plain matcher on random tables', () =>
  forAll([table(90), paths], (routes, tried) =>
    expectColdAndWarm(appOf(routes), tried, (each) => reference(routes, each)),
  ))

it('agrees with it as a Worker compiles routes', () =>
  forAll(
    [table(40), paths],
    (routes, tried) =>
      expectColdAndWarm(appOf(routes, {}, createWorkerApp), tried, (each) => reference(routes, each)),
    150,
  ))

it('answers any spelling alike, whichever way the routes are compiled', () => {
  const options = fc.record({ ignoreCase: fc.boolean(), ignoreTrailingSlash: fc.boolean() })
  const spelling = textOf(['/', '/', '/', 'a', 'b', 'A', '%61', '%2F', '.b', '1', '-', '%', '%0A', '_'], 8)
  return forAll([table(20), options, fc.oneof(path, spelling)], async (routes, router, target) => {
    const answers = new Set()
    for (const app of [appOf(routes, { router }), appOf(routes, { router }, createWorkerApp)]) {
      for (let count = 0; count < 10; count++)
        answers.add(await app.fetch(new Request(`http://x/${target.replace(/^\//, '')}`)).text())
    }
    expect([...answers]).toHaveLength(1)
  })
})

it('agrees with it when case is ignored', () => {
  return forAll(
    [table(20), paths],
    async (routes, tried) => {
      const app = appOf(routes, { router: { ignoreCase: true } })
      await expectColdAndWarm(app, tried, (each) => reference(routes, each, 'i'))
    },
    100,
  )
})

it('answers a path alike before and after its routes are compiled', () => {
  const options = fc.record({ ignoreCase: fc.boolean(), ignoreTrailingSlash: fc.boolean() })
  const spelling = textOf(['/', '/', '/', 'a', 'b', 'A', '%61', '%2F', '.b', '1', '-', '%', '%0A'], 8)
  return forAll([table(20), options, fc.oneof(path, spelling)], async (routes, router, target) => {
    const app = appOf(routes, { router })
    const answers = new Set()
    for (let count = 0; count < 10; count++) {
      answers.add(await app.fetch(new Request(`http://x/${target.replace(/^\//, '')}`)).text())
    }
    expect([...answers]).toHaveLength(1)
  })
})

it('runs the middleware of a route’s own pattern for every spelling that reaches the route', () => {
  const options = fc.record({ ignoreCase: fc.boolean(), ignoreTrailingSlash: fc.boolean() })
  const spelling = textOf(['/', '/', '/', 'a', 'b', 'A', '%61', '%2F', '.', '%2e', '\\', '1', '-', '%'])
  return forAll(
    [route, options, fc.array(fc.oneof(path, spelling), { minLength: 15 })],
    async (each, router, tried) => {
      const app = createHttpApp({ router })
      app.use(patternOf(each), () => 'guard')
      app.get(patternOf(each), () => 'reached')
      for (const target of tried) {
        const response = await app.fetch(new Request(`http://localhost/${target.replace(/^\//, '')}`))
        expect([await response.text(), response.status]).toEqual([
          expect.not.stringMatching(/^reached/),
          expect.toBeOneOf([200, 400, 404]),
        ])
      }
    },
  )
})

it('gives back the values that getPath was given', () => {
  const app = createHttpApp()
  const { getPath } = app.get('/é/:a/x-:b.json/*', ({ params }) => params)
  const value = textOf(['/', '%', '%2F', '?', '#', '.', ' ', '\\', '\n', '.json', 'é']).filter(
    (text) => !/^\.{0,2}$/.test(text),
  )
  const wildcard = value.filter((text) => !/(^|\/)\.\.?(\/|$)/.test(text))
  return forAll([fc.record({ a: value, b: value, '*': wildcard })], async (values) => {
    expect(await answer(app, getPath(values))).toEqual({ ...values })
  })
})

it('takes any pattern or says why not', () =>
  forAll(
    [textOf(['/', ':', 'a', '*', '(', ')', '\\', '?', '[', ']', '{', '}', '|', '#1', '@1', '.', '$']), path],
    async (pattern, tried) => {
      const app = createHttpApp()
      app.get('/:a/b', () => 'ok')
      try {
        app.get(pattern, () => 'ok')
      } catch (error) {
        expect(error.message).toMatch(/^Invalid route/)
      }
      for (const target of [tried, `/${encodeURI(pattern.toWellFormed())}`]) {
        expect([200, 404]).toContain((await app.fetch(new Request(`http://localhost${target}`))).status)
      }
    },
  ))

it.skipIf(!hasData)('agrees with it on the GitHub API, in any order', () => {
  const lines = readFileSync(`${DATA}/github-routes.txt`, 'utf8').trim().split('\n')
  const toSegment = (text) =>
    text[0] === ':' ? SEGMENTS[4] : text[0] === '*' ? SEGMENTS.at(-1) : [text, text, 0]
  const all = lines
    .map((line) => line.split(' '))
    .map(([method, pattern]) => ({ method, pattern, segments: pattern.slice(1).split('/').map(toSegment) }))
  expect(all).toHaveLength(239)
  return forAll(
    [fc.shuffledSubarray(all, { minLength: all.length }), fc.constantFrom('x', 'comments', 'events')],
    async (shuffled, filler) => {
      for (const method of new Set(all.map((each) => each.method))) {
        const routes = shuffled.filter((each) => each.method === method)
        const tried = routes.map(({ pattern }) => pattern.replace(/[:*]\w*/g, filler))
        await expectColdAndWarm(appOf(routes), tried, (each) => reference(routes, each) ?? 'a match')
      }
    },
    6,
  )
})

// Needs Chromium on the PATH, or named in CHROMIUM. With SCREENSHOTS set to a folder, it saves what it saw.
import { execFileSync } from 'node:child_process'
import { createHttpApp, HttpError, securityHeaders, useBody } from 'ambit-http'
import { cors, csrf } from 'ambit-http/middleware'
import { chromium } from 'playwright-core'
import { afterAll, describe, expect, it, onTestFinished } from 'vitest'
import { startProcess } from '../../scripts/runtimes.js'
import { noise, sha } from '../support/bytes.js'

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? String(execFileSync('which', ['chromium'])).trim(),
  args: ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'],
})
afterAll(() => browser.close())

async function open(url, options) {
  const page = await browser.newPage(options)
  onTestFinished(() => page.close())
  await page.goto(url)
  return page
}

async function serve(addRoutes, options) {
  const app = createHttpApp(options)
  addRoutes(app)
  const { url, close } = await app.listen(0, '127.0.0.1')
  onTestFinished(() => close({ timeoutMs: 100 }))
  return url
}

const site = (html) =>
  serve((app) =>
    app.get(
      '/',
      () => new Response(`<meta charset="utf-8">${html}`, { headers: { 'content-type': 'text/html' } }),
    ),
  )
const save = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` })
const file = { name: 'résumé "世界".bin', mimeType: 'application/octet-stream', buffer: noise(200_000) }

describe.each([
  ['plain', {}],
  ['secure', securityHeaders()],
])('the error page, %s', (name, defaultHeaders) => {
  it.each([
    ['light', 375],
    ['dark', 375],
    ['light', 1100],
    ['dark', 1100],
  ])('is styled in %s at %i px', async (colorScheme, width) => {
    const details = {
      message: 'This <note> could not be saved, since its title is taken.',
      requestId: 'f'.repeat(64),
      issues: [{ in: 'body', path: ['title'] }],
    }
    const url = await serve((app) => app.get('/', () => new HttpError(422, details)), { defaultHeaders })
    const page = await open(url, { colorScheme, viewport: { width, height: 700 } })
    await save(page, `error-${name}-${colorScheme}-${width}`)
    const seen = await page.evaluate(() => [
      getComputedStyle(document.querySelector('small')).color,
      document.documentElement.scrollWidth,
    ])
    expect(seen).toEqual([colorScheme === 'light' ? 'rgb(180, 73, 11)' : 'rgb(255, 176, 112)', width])
  })
})

it('uploads a file byte for byte', async () => {
  const url = await serve((app) =>
    app.post('/', async () => {
      const { file: sent } = await useBody().parseBody()
      return `${sent.name} ${sha(await sent.bytes())}`
    }),
  )
  const page = await open(
    await site(
      `<form method="post" enctype="multipart/form-data" action="${url}"><input type="file" name="file"><button>Send</button></form>`,
    ),
  )
  await page.setInputFiles('input', file)
  await page.click('button')
  await page.waitForURL(url)
  expect(await page.textContent('pre')).toBe(`${file.name} ${sha(file.buffer)}`)
})

it('lets the allowed origin in through cors(), and no other', async () => {
  const [friend, stranger] = [await site('friend'), await site('stranger')]
  const api = await serve((app) =>
    app.use(cors({ origin: friend, credentials: true })).put('/', () => 'secret'),
  )
  const call = (url) =>
    fetch(url, { method: 'PUT', credentials: 'include', headers: { 'x-a': '1' } }).then(
      (response) => response.text(),
      () => 'blocked',
    )
  expect(await (await open(friend)).evaluate(call, api)).toBe('secret')
  expect(await (await open(stranger)).evaluate(call, api)).toBe('blocked')
})

it('refuses a cross-site form through csrf(), and takes its own', async () => {
  const form = (action) => `<form method="post" action="${action}"><button>Send</button></form>`
  const url = await serve((app) => {
    app.use(csrf()).post('/change', () => 'changed')
    app.get('/', () => new Response(form('/change'), { headers: { 'content-type': 'text/html' } }))
  })
  const elsewhere = (await site(form(`${url}/change`))).replace('127.0.0.1', 'localhost')
  for (const [from, status] of [
    [url, 201],
    [elsewhere, 403],
  ]) {
    const page = await open(from)
    const [response] = await Promise.all([page.waitForResponse(`${url}/change`), page.click('button')])
    expect(response.status()).toBe(status)
  }
})

it('runs the example’s page: sign-in, a note with a file, the live feed, sign-out', async () => {
  const { url, stop } = await startProcess([process.execPath, '--import', 'tsx', 'examples/node.ts'], {
    env: { PORT: '0' },
  })
  onTestFinished(stop)
  const signIn = async (name) => {
    const page = await open(url, { viewport: { width: 760, height: 500 } })
    await page.fill('[name=name]', name)
    await page.click('text=Sign in')
    await page.waitForSelector('main')
    return page
  }
  const [writer, reader] = [await signIn('Writer'), await signIn('Reader')]
  await writer.fill('[name=text]', '<b>Buy milk</b>')
  await writer.setInputFiles('[name=file]', file)
  await writer.click('text=Add')
  expect(await reader.textContent('li a')).toBe(file.name)
  expect(await reader.textContent('li span')).toBe('Writer: <b>Buy milk</b>')
  await writer.waitForSelector('li a')
  await save(writer, 'example')
  const download = await reader.request.get(`${url}/api/notes/1/attachment`)
  expect(sha(await download.body())).toBe(sha(file.buffer))

  await writer.click('text=Delete')
  await reader.waitForSelector('li', { state: 'detached' })
  await writer.click('text=Sign out')
  await writer.waitForSelector('#sign-in')
  expect((await writer.request.get(`${url}/api/notes`)).status()).toBe(401)
})

import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createHttpApp, securityHeaders, useResponse } from 'ambit-http'
import { apiReference } from 'ambit-http/openapi'
import { expect, it } from 'vitest'
import { ROOT } from '../../../scripts/runtimes.js'

const viewerFile = (name) => readFileSync(`${ROOT}/node_modules/swagger-ui-dist/${name}`)
const hash = (algorithm, bytes) => `${algorithm}-${createHash(algorithm).update(bytes).digest('base64')}`

async function pageOf(options) {
  const app = createHttpApp({ defaultHeaders: securityHeaders() })
  app.use((next) => {
    useResponse().setHeader('content-security-policy', "default-src 'none'")
    return next()
  })
  app.get('/docs', () => apiReference(options))
  const response = await app.request('/docs')
  expect(response.headers.get('content-type')).toBe('text/html; charset=utf-8')
  return { page: await response.text(), policy: response.headers.get('content-security-policy') }
}

it('loads one version of the viewer, with the hashes of that version’s files', async () => {
  const { version } = JSON.parse(viewerFile('package.json'))
  const { page } = await pageOf()
  expect(
    [...page.matchAll(/"https:[^"]*\/npm\/([^"]+)" integrity="([^"]+)"/g)].map(([, ...found]) => found),
  ).toEqual(
    ['swagger-ui.css', 'swagger-ui-bundle.js'].map((name) => [
      `swagger-ui-dist@${version}/${name}`,
      hash('sha384', viewerFile(name)),
    ]),
  )
})

it.each([
  ['/viewer/swagger-ui-bundle.js', '/viewer/swagger-ui.css', "'self'"],
  ['bundle.js?v=1/2', 'swagger-ui.css?v=1/2', "'self'"],
  [
    'https://assets.example:8443/a/b.js',
    'https://assets.example:8443/a/swagger-ui.css',
    'https://assets.example:8443',
  ],
  ['//assets.example/b.js', '//assets.example/swagger-ui.css', 'assets.example'],
])('allows the copy at %s and its own script, and no other', async (scriptUrl, styleUrl, source) => {
  const { page, policy } = await pageOf({ scriptUrl })
  expect(page).toContain(`<script src="${scriptUrl}">`)
  expect(page).toContain(`href="${styleUrl}">`)
  const start = hash('sha256', /<script>(.*)<\/script>/.exec(page)[1])
  expect(policy).toContain(`script-src ${source} '${start}'; style-src ${source};`)
})

it('keeps markup in its options as text', async () => {
  const markup = `"'></title></script><i>`
  const { page } = await pageOf({ title: markup, url: markup, scriptUrl: markup })
  expect(page).not.toMatch(/<i>|"'/)
})

it.each([[{ titel: 'a' }], [{ url: {} }], [{ scriptUrl: '' }]])('refuses %j', (options) => {
  expect(() => apiReference(options)).toThrow(`Invalid option "${Object.keys(options)}"`)
})

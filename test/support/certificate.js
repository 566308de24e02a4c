import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { afterAll } from 'vitest'

/** A certificate for 127.0.0.1 that lasts as long as the calling file's tests. */
export function createCertificate() {
  const folder = mkdtempSync(`${tmpdir()}/ambit-tls-`)
  afterAll(() => rmSync(folder, { recursive: true }))
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1'
  execFileSync('openssl', `${request} -keyout key.pem -out cert.pem`.split(' '), {
    cwd: folder,
    stdio: 'pipe',
  })
  return { folder, cert: readFileSync(`${folder}/cert.pem`), key: readFileSync(`${folder}/key.pem`) }
}

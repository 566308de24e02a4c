import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect, it, onTestFinished } from 'vitest'
import { RUNTIMES, startScript } from '../../../scripts/runtimes.js'
import { bundleWorker, startWorker } from '../../../scripts/workerd.js'
import { makeCalls, order } from './runtime/app.js'

const pathOf = (name) => fileURLToPath(new URL(`runtime/${name}`, import.meta.url))

it.each([...RUNTIMES, 'workerd'])(
  'delivers nested values, a file and a mounted /, to and from %s',
  async (name) => {
    const { url, stop } = await (name === 'workerd'
      ? startWorker((await bundleWorker(pathOf('app.js'))).code)
      : startScript(name, pathOf('listen.js')))
    onTestFinished(stop)
    const expected = [
      order,
      { ...order, photo: ['é.png', 'image/png', 'pixels'] },
      { isSent: false },
      'inner',
    ]
    expect(await makeCalls(url)).toEqual(expected)
    expect(await (await fetch(`${url}/calls`)).json()).toEqual(expected)
    // Its bytes are still on the disk when the form is put together.
    if (name === 'bun')
      expect(await (await fetch(`${url}/bun-file`)).text()).toBe(readFileSync(pathOf('app.js'), 'utf8'))
  },
)

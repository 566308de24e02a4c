import { defineConfig } from 'tsup'
import { inlineConstants } from './scripts/inline-constants.js'
import { SHORT_NAMES, SHORTENED } from './scripts/short-names.js'

const RUNTIMES = ['generic', 'node', 'bun', 'deno', 'cloudflare']

const adapter = (name) => [name.replace(/\/index$/, ''), `adapters/${name}.ts`]
const extra = (name) => [name, `src/extras/${name}/index.ts`]
const variants = (file, runtimes = RUNTIMES) => runtimes.map((runtime) => adapter(`${runtime}/${file}`))

const single = [
  ...variants('index', RUNTIMES.slice(1)),
  ...['proxy', 'middleware', 'openapi', 'client', 'otel'].map(extra),
]
// The variants of an entry have one set of types.
const typed = ['generic/main', 'generic/compat', 'generic/ws', 'node/static'].map(adapter)

// esbuild keeps an import of every chunk for its side effects. Ours have none, and wrangler warns of each.
const dropBareImports = {
  name: 'drop-bare-imports',
  renderChunk: (code) => ({ code: code.replace(/^import "[./]+chunk-\w+\.js";\n/gm, '') }),
}

export default defineConfig({
  plugins: [dropBareImports, inlineConstants],
  entry: Object.fromEntries([
    ...single,
    ...variants('main'),
    ...variants('compat'),
    ...variants('ws'),
    ...variants('static', ['node', 'bun', 'cloudflare']),
  ]),
  dts: { entry: Object.fromEntries([...single, ...typed]) },
  esbuildOptions(options) {
    options.mangleProps = new RegExp(`^(${SHORTENED.join('|')})$`)
    options.mangleCache = SHORT_NAMES
  },
  format: 'esm',
  target: 'es2022',
  platform: 'neutral',
  external: [/^node:/],
  removeNodeProtocol: false,
  splitting: true,
  clean: true,
  silent: true,
})

// The floors of docs/contributing.md, bottom first. Type imports count.
const FLOORS = ['values', 'http', 'router', 'context', 'body', 'request', 'response', 'app', 'extras']
  .map((name) => `src/${name}/`)
  .concat('adapters/')

const anyOf = (folders) => `^(${folders.join('|')})`

const rules = [
  ...FLOORS.slice(0, -1).map((floor, level) => ({
    name: 'imports-point-down',
    comment: `${floor} may import only from the floors below it`,
    from: { path: `^${floor}` },
    to: { path: anyOf(FLOORS.slice(level + 1)) },
  })),
  { name: 'every-file-has-a-floor', from: { path: '^src/', pathNot: anyOf(FLOORS) }, to: {} },
  { name: 'every-file-has-a-floor', from: {}, to: { path: '^src/', pathNot: anyOf(FLOORS) } },
  {
    name: 'extras-stand-alone',
    from: { path: '^src/extras/([^/]+)/' },
    to: { path: '^src/extras/', pathNot: '^src/extras/$1/' },
  },
  { name: 'no-circle-of-files', from: {}, to: { circular: true } },
  {
    name: 'no-circle-of-folders',
    scope: 'folder',
    from: { path: '^(src|adapters)/' },
    to: { circular: true },
  },
]

export default {
  forbidden: rules.map((rule) => ({ severity: 'error', ...rule })),
  options: { tsPreCompilationDeps: true, includeOnly: '^(src|adapters)/' },
}

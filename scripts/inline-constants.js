// esbuild turns each named number or short string into a variable, which no later bundler folds: a Worker would pay for the name, and
// a parser's loop for the lookup. This writes the value where it is used.
import { transform } from 'esbuild'

const CONSTANT = /^var ([A-Z][A-Z\d_]+) = (\d[\de]*|"[^"]{0,8}");\n/gm

export const inlineConstants = {
  name: 'inline-constants',
  async renderChunk(code) {
    const exported = /^export \{[^}]*\}/m.exec(code)?.[0].match(/\w+/g) ?? []
    const define = {}
    const rest = code.replace(CONSTANT, (line, name, value) => {
      if (exported.includes(name)) return line
      define[name] = value
      return ''
    })
    return rest === code ? { code } : { code: (await transform(rest, { define })).code }
  },
}

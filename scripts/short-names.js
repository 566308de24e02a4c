// Members that only Ambit's own objects have, the most used first. The build shortens them, since a user's bundler
// cannot know that it may, and a Worker pays for each byte. test/package/size.test.js checks that none is public or
// is used as text.
export const SHORTENED = `
  exchange draft settings limits names runtime constraint middleware release scope work hold types incoming mounts
  nodes routes segments fail last nativeBody onEnd report sent left miss readers takes tasks children parsed preread
  rank reading table adoptCookies apps covers deadline defaultStatus depth discard fields isDefault keep lent nextHook
  outlastsReply parents pieces prefix taken variant addCookie cachedFields check decline ended isWatched leave lookup
  members merged onLeave order readWhole receive running sets shape toResponse wholeBody zlib compileRoutes emptyTail
  fetchDecodes hasBody hasCorsPolicy inDevelopment methodsFor narrow nested quality relayed repeated sendAsIs
  sendsNatively takeover toListener watch checkHost isIn pace
`
  .trim()
  .split(/\s+/)

// In the order of their frequency in minified code, which is what gzip makes cheap.
const LETTERS = [...'etnrosiacdfulhpmgywbvESOTkRCALPHjMIBNUxFDq_WzGJVYKXZQ$']
const NAMES = ['', 'e', 't'].flatMap((ending) => LETTERS.map((letter) => letter + ending))

export const SHORT_NAMES = Object.fromEntries(SHORTENED.map((name, index) => [name, NAMES[index]]))

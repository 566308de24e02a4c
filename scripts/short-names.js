// Members that only Ambit's own objects have. The build shortens them, since a user's bundler cannot know that it
// may, and a Worker pays for each byte. test/package/size.test.js checks that none is public or is used as text.
export const SHORTENED = `
  addCookie adoptCookies apps cachedFields check checkHost children compileRoutes constraint covers
  deadline decline defaultStatus depth discard draft emptyTail ended exchange fail fetchDecodes fields hasBody
  hasCorsPolicy hold inDevelopment incoming isDefault isIn isWatched keep last leave left lent limits lookup members
  merged methodsFor middleware miss mounts names narrow nativeBody nested nextHook nodes onEnd onLeave order
  outlastsReply pace parents parsed pieces prefix preread quality rank readWhole readers reading receive relayed
  release repeated report routes running runtime scope segments sendAsIs sendsNatively sent sets settings
  shape table taken takeover takes tasks toListener toResponse types variant watch wholeBody work zlib
`
  .trim()
  .split(/\s+/)

// Members that only Ambit's own objects have. The build shortens them, since a user's bundler cannot know that it
// may, and a Worker pays for each byte. test/package/size.test.js checks that none is public or is used as text.
export const SHORTENED = `
  addCookie adoptCookies apps cachedFields children compileRoutes constraint covers deadline decline defaultStatus
  discard draft emptyTail exchange fetchDecodes hasBody hasCorsPolicy hold inDevelopment incoming isDefault isWatched
  lent limits lookup members merged methodsFor miss mounts narrow nested nextHook nodes onLeave outlastsReply pace
  parents parsed pieces preread quality rank readWhole readers reading receive relayed report routes running
  runtime scope segments sendsNatively settings taken takeover takes toListener toResponse variant wholeBody
`
  .trim()
  .split(/\s+/)

// Members that only Ambit's own objects have. The build shortens them, since a user's bundler cannot know that it
// may, and a Worker pays for each byte. test/package/size.test.js checks that none is public or is used as text.
export const SHORTENED = `
  addCookie adoptCookies cachedFields children compileRoutes constraint covers defaultStatus emptyTail exchange
  fetchDecodes hasBody hasCorsPolicy inDevelopment incoming isDefault isWatched limits members merged methodsFor
  mounts nextHook nodes onLeave outlastsReply parents pieces quality readWhole readers reading relayed report routes
  runtime scope segments sendsNatively settings takeover taken toListener toResponse variant draft preread decline repeated parsed running apps lookup nested pace receive discard deadline rank wholeBody hold miss narrow takes lent
`
  .trim()
  .split(/\s+/)

// What has happened inside a library, for the tests to ask about.
export const notes = {}

/** Work that goes on until `signal` aborts. */
export function untilAborted(id, signal) {
  notes[id] = 'waiting'
  return new Promise((resolve) => {
    // Workers cancel a request that waits on nothing, as hung.
    const timer = setTimeout(resolve, 20_000)
    signal.addEventListener('abort', () => {
      notes[id] = 'aborted'
      clearTimeout(timer)
      resolve()
    })
  })
}

import { DRAIN_MS, sweptDeadline } from './timeouts.ts'

/**
 * Reads and drops the rest of an upload, and gives up after `DRAIN_MS`. Closing at once would reset the
 * connection, and a client that is still sending would never see its 413.
 */
export async function drain(read: () => Promise<{ done?: boolean }>, giveUp: () => void): Promise<void> {
  const cancel = sweptDeadline(DRAIN_MS, giveUp)
  try {
    while (!(await read()).done);
  } catch {
    // The client has gone, which ends the upload too.
  }
  cancel()
}

// What Linux knows of a running process.
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs'

const megabytes = (pid, field) =>
  Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024

export const memoryMb = (pid) => megabytes(pid, 'VmRSS')

export function socketCount(pid) {
  const isSocket = (fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`).startsWith('socket:')
    } catch {
      return false
    }
  }
  return readdirSync(`/proc/${pid}/fd`).filter(isSocket).length
}

/** How far the process's peak memory rises above its present memory while `work` runs. */
export async function addedPeakMb(pid, work) {
  writeFileSync(`/proc/${pid}/clear_refs`, '5')
  const before = memoryMb(pid)
  await work()
  return megabytes(pid, 'VmHWM') - before
}

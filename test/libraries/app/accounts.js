import Credentials from '@auth/core/providers/credentials'
import { useRequest } from 'ambit-http'
import { memoryAdapter } from 'better-auth/adapters/memory'
import { notes, untilAborted } from './notes.js'

const secret = 'kQ3vX8mZr1Lp7TbW0yHc5NdJ9sGf2AeU-only-for-tests'

export const authOptions = {
  secret,
  database: memoryAdapter({ user: [], session: [], account: [], verification: [] }),
  telemetry: { enabled: false },
  rateLimit: { enabled: false },
  emailAndPassword: {
    enabled: true,
    // scrypt would take most of the tests' time.
    password: { hash: async (text) => text, verify: async ({ hash, password }) => hash === password },
    async sendResetPassword({ user, url }, request) {
      if (user.name === 'Slow') await untilAborted(user.email, request.signal)
      else notes[user.email] = url
    },
  },
}

export const authConfig = {
  secret,
  providers: [
    Credentials({
      credentials: { name: {}, password: {} },
      async authorize({ name, password }) {
        if (password === 'slow') await untilAborted(name, useRequest().signal)
        return password === 'right' ? { id: '1', name } : null
      },
    }),
  ],
}

import { FileStore } from '@tus/file-store'

export const datastore = new FileStore({ directory: process.env.UPLOADS })

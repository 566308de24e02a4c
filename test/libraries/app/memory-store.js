import { Readable } from 'node:stream'
import { DataStore, ERRORS } from '@tus/server'

/** For Workers, which have no disk. */
class MemoryStore extends DataStore {
  extensions = ['creation']
  #uploads = new Map()

  async create(upload) {
    this.#uploads.set(upload.id, { upload, chunks: [] })
    return upload
  }

  async getUpload(id) {
    if (!this.#uploads.has(id)) throw ERRORS.FILE_NOT_FOUND
    return this.#uploads.get(id).upload
  }

  async write(stream, id) {
    const { upload, chunks } = this.#uploads.get(id)
    for await (const chunk of stream) {
      chunks.push(chunk)
      upload.offset += chunk.length
    }
    return upload.offset
  }

  read(id) {
    return Readable.from(this.#uploads.get(id).chunks)
  }
}

export const datastore = new MemoryStore()

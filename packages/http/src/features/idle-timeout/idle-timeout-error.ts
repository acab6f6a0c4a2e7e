import { brand } from '@mulligan/core/internal'

/** A response body was silent for longer than `idleTimeout` while it was being read. */
export class IdleTimeoutError extends Error {
  constructor(idleTimeout: number) {
    super(`The response body was silent for ${idleTimeout} ms`)
  }
}
brand(IdleTimeoutError, 'IdleTimeoutError')

import { brand } from '@mulligan/core/internal'

/** A response body that was being read, or a request body, made no progress for longer than `idleTimeout`. */
export class IdleTimeoutError extends Error {
  constructor(idleTimeout: number, body: 'upload' | 'response' = 'response') {
    super(
      `The ${body === 'upload' ? 'upload made no progress' : 'response body was silent'} for ${idleTimeout} ms`,
    )
  }
}
brand(IdleTimeoutError, 'IdleTimeoutError')

import { brand } from '@mulligan/core/internal'

/** The origin's breaker is open, so the call was not sent. */
export class CircuitOpenError extends Error {
  declare readonly origin: string

  constructor(origin: string) {
    super(`The circuit breaker for ${origin} is open, so the request was not sent`)
    this.origin = origin
  }
}
brand(CircuitOpenError, 'CircuitOpenError')

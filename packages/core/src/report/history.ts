import { causesOf, field } from '../base/causes.ts'
import type { Reason } from '../base/failure.ts'
import { shared } from '../base/shared.ts'
import type { ErrorSummary } from './error-summary.ts'

export interface AttemptRecord {
  /** From 1. */
  attempt: number
  /** Milliseconds from the start of the call to the end of this attempt. */
  elapsed: number
  /** The HTTP status, if an answer came. */
  status?: number
  error?: ErrorSummary
  /** The wait that followed, in milliseconds. */
  delay?: number
  /** What happened and what followed, in plain words. */
  why: string
}

export interface History {
  /** Oldest first, a final success included. Of a long call, the first and the latest 100. */
  attempts: AttemptRecord[]
  /** Why the call gave up. Absent if it succeeded, or if a callback threw. */
  reason?: Reason
  /** When another call makes sense, in milliseconds since the epoch, if that is known. */
  retryAt?: number
  /** How the call ended, in plain words. */
  why: string
}

const KEPT = 101

/** Appends to a list that keeps its first item and the latest 100. */
export function keep<T>(list: T[] | undefined, item: T): T[] {
  if (!list) return [item]
  if (list.push(item) > KEPT) list.splice(1, 1)
  return list
}

/**
 * The history is kept beside the value, which stays untouched and may be frozen. It is also kept beside a response's
 * headers and the cause of fetch's `TypeError`, since those are all that some SDKs put in their errors.
 */
export function remember(value: unknown, history: History | undefined): void {
  if (!history) return
  const part = field(value, 'status') ? 'headers' : field(value, 'name') === 'TypeError' && 'cause'
  for (const each of [value, part && field(value, part)])
    if (Object(each) === each) shared.histories.set(each as object, history)
}

/** Where a result or an error keeps a part of the response. undici's `request()` passes on only a `context`. */
const PARTS = ['response', 'headers', 'context']
const MAX_SEARCHED = 1000

/**
 * The attempts behind an error, a response or a value, or `undefined` if its call had no failure. It also takes an
 * SDK's error that holds the client's error, the response or its headers. The result is safe for `JSON.stringify`, and
 * holds no headers, bodies, userinfo or queries.
 *
 * @example
 * const response = await fetch(url)
 * console.log(historyOf(response)?.why)
 */
export function historyOf(errorOrResponse: unknown): History | undefined {
  const found = new Set(causesOf(errorOrResponse))
  for (const each of found) {
    const history = shared.histories.get(each as object)
    if (history) return history as History
    // Each SDK has its own name for what its error wraps.
    const own = field(each, 'stack') ? Object.keys(each as object) : []
    for (const key of [...PARTS, ...own])
      if (found.size < MAX_SEARCHED) for (const next of causesOf(field(each, key))) found.add(next)
  }
  return undefined
}

import { createPolicy, type Policy, type PolicyOptions } from 'mulligan/http'
import { beforeEach, describe, type TestContext } from 'vitest'
import { axiosFetchDriver, axiosHttpDriver } from './drivers/axios.ts'
import type { Ability, Call, Driver, Received, Request, Transport } from './drivers/driver.ts'
import { fetchDriver, fetchOnUndiciDriver } from './drivers/fetch.ts'
import { retryRequestDriver } from './drivers/retry-request.ts'
import { undiciDriver } from './drivers/undici.ts'
import { readAll } from './harness/observe.ts'

const everyDriver = [
  fetchDriver,
  axiosHttpDriver,
  axiosFetchDriver,
  undiciDriver,
  fetchOnUndiciDriver,
  retryRequestDriver,
]

export interface Answer extends Omit<Received, 'body'> {
  bytes: Buffer
  text: string
}

/** Both methods resolve for every status, and reject with whatever else the client throws. */
export interface BareClient {
  /** Reads the whole body. */
  send(url: string, call?: Call): Promise<Answer>
  /** Resolves at the headers, and leaves the body as a stream. */
  open(url: string, call?: Call): Promise<Received>
}

export interface Client extends BareClient {
  policy: Policy
  /** Why each call that ended on a failure gave up. */
  reasons: unknown[]
}

export interface Suite {
  driver: Driver
  /** The client under a policy. `delay` is 1 ms unless given. */
  connect(options?: PolicyOptions, transport?: Transport): Client
  /** The same client without Mulligan. */
  bare(transport?: Transport): BareClient
  /** Skips the running test, with the reason, if the client lacks the ability. */
  needs(ability: Ability): void
}

/** The same driver, but a test that gives it a stream to send, or options for a body as it arrives, `needs` that. */
function asking(driver: Driver, needs: Suite['needs'], options: PolicyOptions = {}): Driver {
  return {
    ...driver,
    connect(policy, transport) {
      const request = driver.connect(policy, transport)
      return (url, call, whole) => {
        const { resume, idleTimeout, waitFor, body } = { ...options, ...call.mulligan }
        const given = Object(call.body)
        if (body || Symbol.asyncIterator in given || 'pipe' in given) needs('uploads')
        if (resume || idleTimeout || waitFor) needs('liveBody')
        return request(url, call, whole)
      }
    },
  }
}

async function readWhole(response: Promise<Received>): Promise<Answer> {
  const { body, ...received } = await response
  const bytes = await readAll(body)
  return { ...received, bytes, text: bytes.toString() }
}

function clientOf(request: Request): BareClient {
  return {
    open: (url, call = {}) => request(url, call, false),
    send: (url, call = {}) => readWhole(request(url, call, true)),
  }
}

function connect(driver: Driver, options: PolicyOptions = {}, transport: Transport = {}): Client {
  const reasons: unknown[] = []
  const policy = createPolicy({
    delay: 1,
    ...options,
    onGiveUp(failure) {
      reasons.push(failure.reason)
      return options.onGiveUp?.(failure)
    },
  })
  return { ...clientOf(driver.connect(policy, transport)), policy, reasons }
}

/** Declares the same tests once for each client, or for those whose names match `CLIENTS`. */
export function forEachClient(declare: (suite: Suite) => void, drivers = everyDriver): void {
  for (const driver of drivers.filter(({ name }) => RegExp(process.env.CLIENTS ?? '').test(name))) {
    describe(driver.name, () => {
      let running: TestContext
      const skipFor = (reason: string | undefined) => running.skip(reason !== undefined, reason)
      beforeEach((context) => {
        running = context
        skipFor(driver.unavailable)
      })
      const needs = (ability: Ability) => skipFor(driver.lacks[ability])
      declare({
        driver,
        connect: (options, transport) => connect(asking(driver, needs, options), options, transport),
        bare: (transport = {}) => clientOf(asking(driver, needs).connect(undefined, transport)),
        needs,
      })
    })
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises'
import type { PolicyOptions } from 'mulligan/http'
import { describe, expect, vi } from 'vitest'
import { type RawRequest, type RawServer, rawServer, type Step } from './raw-server.ts'

/** Under the limit, another call holds the only slot, so the call under test waits before it is sent. */
export const OPTION_SETS: Record<string, PolicyOptions> = {
  'no option': {},
  'a time limit': { timeout: '1h', deadline: '2h' },
  'a limit': { concurrency: 1 },
  'a body option': { idleTimeout: '1h' },
}

export function forEachOptionSet(declare: (options: PolicyOptions) => void): void {
  describe.each(Object.keys(OPTION_SETS))('with %s', (name) => declare(OPTION_SETS[name]))
}

export interface Subject<Client> {
  /** Without options, the bare client. */
  connect(options?: PolicyOptions): Client
  /** A plain GET, read to its end. */
  get(client: Client, url: string): Promise<unknown>
}

export interface Context {
  url: string
  server: RawServer
  /** Adds to the comparison what `read` gives after the call, as `watch(source.seen)` does. */
  watch(read: () => unknown): void
}

export interface Scenario<Client> {
  /** 200 unless given. */
  script?: Step | Step[]
  /** Makes the call, and gives what the caller got as plain data. It may change its arguments afterwards. */
  call(client: Client, context: Context): unknown
  /** Mulligan first meets a 503, so a retry is compared too. The call must be one that may be repeated. */
  retried?: boolean
  /** Leaves the requests out, where a race decides how much of them arrives. */
  racy?: boolean
}

/** All that a caller can tell an error by. */
export function traitsOf(error): unknown {
  if (typeof error !== 'object' || error === null) return error
  const { name, code, type, message, cause } = error
  const text = typeof message === 'string' ? withoutPort(message) : message
  return { class: error.constructor, name, code, type, message: text, cause: traitsOf(cause) }
}

export const withoutPort = (text: string): string => text.replace(/127\.0\.0\.1:\d+/g, '127.0.0.1:PORT')

/** The request, less what differs between any two runs: the port and a form's random boundary. */
export function comparable(request: RawRequest): RawRequest {
  const boundary = /boundary="?([^\s";]+)/i.exec(request.head)?.[1]
  const steady = (text: string) => (boundary ? text.replaceAll(boundary, 'BOUNDARY') : text)
  return { ...request, head: steady(withoutPort(request.head)), body: steady(request.body) }
}

const distinct = <T>(items: T[]): T[] => [
  ...new Map(items.map((each) => [JSON.stringify(each), each])).values(),
]

/** Plays a scenario on a server of its own. Without options, it does so on the bare client. */
export async function observe<Client>(
  subject: Subject<Client>,
  scenario: Scenario<Client>,
  options?: PolicyOptions,
) {
  const script = [scenario.script ?? 200].flat()
  const server = await rawServer(options && scenario.retried ? [503, ...script] : script)
  const client = subject.connect(options && { delay: 1, ...options })
  const holder = options?.concurrency ? subject.get(client, server.holdUrl) : undefined
  if (holder) await server.held()
  const watched: (() => unknown)[] = []
  const context = { url: server.url, server, watch: (read) => void watched.push(read) }
  const ending = (async () => scenario.call(client, context))().then(
    (value) => ({ value }),
    (error) => ({ error: traitsOf(error) }),
  )
  if (holder) await nextTurn().then(server.release)
  const [result] = await Promise.all([ending, holder])
  // A source hears of the end some turns after the caller does.
  for (let turns = 0; turns < 5; turns++) await nextTurn()
  return {
    server,
    /** As things stand now. Attempts that are the same byte for byte are listed once. */
    snapshot: () => ({
      result,
      requests: scenario.racy ? undefined : distinct(server.requests.map(comparable)),
      watched: watched.map((read) => read()),
    }),
  }
}

/** Expects the server, the caller and whatever is watched to see the same with Mulligan as without. */
export async function expectSame<Client>(
  subject: Subject<Client>,
  scenario: Scenario<Client>,
  options: PolicyOptions,
) {
  const bare = await observe(subject, scenario)
  const ours = await observe(subject, scenario, options)
  await vi.waitFor(() => expect(ours.snapshot()).toEqual(bare.snapshot()), { timeout: 1000, interval: 10 })
  const sent = bare.server.requests.length
  if (scenario.retried && sent) expect(ours.server.requests.length).toBeGreaterThan(sent)
  return bare.snapshot()
}

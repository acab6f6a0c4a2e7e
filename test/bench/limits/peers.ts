import { wrapFetch } from 'mulligan/fetch'
import { sleep } from '../../simulation/clock.ts'
import { pinned } from '../pinned.ts'

const load = pinned({ bottleneck: '2.19.5', 'p-queue': '10.0.0', 'p-throttle': '8.1.1' })
export const { default: Bottleneck } = await load('bottleneck')
export const { default: PQueue } = await load('p-queue')
const { default: pThrottle } = await load('p-throttle')

export type Send = (url: string) => Promise<Response>
export interface Contender {
  name: string
  ours?: boolean
  /** It is set for a window, and is not run against a token bucket. */
  windowsOnly?: boolean
  wrap(fetch: Send): Send
}

const TRIES = 50

export const describe = (options: object) =>
  JSON.stringify(options).replace(/["{}]/g, '').replace(/[:,]/g, '$& ')

/** A plain retry loop around the limiter, so that each retry takes a turn too. */
const peer = (library: string, options: object, limit: (fetch: Send) => Send): Contender => ({
  name: `${library} ${describe(options)}`,
  wrap(fetch) {
    const send = limit(fetch)
    return async (url) => {
      for (let tries = 1; ; tries++) {
        const response = await send(url)
        if (response.status !== 429 || tries === TRIES) return response
        await response.body?.cancel()
        await sleep(200)
      }
    }
  },
})

const bottleneck = (options: object) =>
  peer('Bottleneck', options, (fetch) => new Bottleneck(options).wrap(fetch))
const throttle = (options: object) => peer('p-throttle', options, (fetch) => pThrottle(options)(fetch))
const queue = (options: object) =>
  peer('p-queue', options, (fetch) => {
    const jobs = new PQueue(options)
    return (url) => jobs.add(() => fetch(url))
  })

/** Each is told of a limit of 50 a second, in each way that it has. The last of each library has a margin added. */
export const CONTENDERS: Contender[] = [
  {
    name: 'Mulligan limit: 50, interval: 1s, burst: 20',
    ours: true,
    wrap: (fetch) => wrapFetch(fetch, { tries: TRIES, rateLimit: { limit: 50, interval: '1s', burst: 20 } }),
  },
  {
    name: 'Mulligan 50/s',
    ours: true,
    windowsOnly: true,
    wrap: (fetch) => wrapFetch(fetch, { tries: TRIES, rateLimit: '50/s' }),
  },
  bottleneck({ reservoir: 50, reservoirRefreshAmount: 50, reservoirRefreshInterval: 1000 }),
  bottleneck({ minTime: 20 }),
  bottleneck({ minTime: 23 }),
  queue({ intervalCap: 50, interval: 1000, strict: true }),
  queue({ intervalCap: 1, interval: 20 }),
  { ...queue({ intervalCap: 50, interval: 1150, strict: true }), windowsOnly: true },
  throttle({ limit: 50, interval: 1000, strict: true }),
  throttle({ limit: 1, interval: 20 }),
  { ...throttle({ limit: 50, interval: 1150, strict: true }), windowsOnly: true },
]

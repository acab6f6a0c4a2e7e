import { own, peer } from '../libraries.ts'
import { type Race, sequential } from '../race.ts'

const response = new Response(null, { status: 200 })
const stub = async (_input?: unknown, _init?: unknown) => response
const url = 'https://api.example.com/items/42?full=1'
const work = async () => 1

/** A third each of exact hosts, wildcards and path prefixes. */
const patternOf = (i: number) =>
  [`h${i}.example.com`, `*.h${i}.example.com`, `h${i}.example.com/items`][i % 3]
const hostOf = (i: number) => (i % 3 === 1 ? `www.h${i}.example.com` : `h${i}.example.com`)

const among = (patterns: number) => async () => {
  const hosts = Object.fromEntries(Array.from({ length: patterns }, (_, i) => [patternOf(i), { tries: 4 }]))
  const fetch = (await own('fetch')).wrapFetch(stub, { hosts })
  return sequential((i) => fetch(`https://${hostOf(i % 10)}/items/${i}`))
}

export const stubRaces: Race[] = [
  {
    name: 'stub, fetch',
    unit: 'ns',
    runners: {
      async 'fetch-retry'() {
        const fetch = (await peer('fetch-retry')).default(stub, { retryOn: [429, 500, 502, 503, 504] })
        return sequential(() => fetch(url))
      },
      async mulligan() {
        const fetch = (await own('fetch')).wrapFetch(stub)
        return sequential(() => fetch(url))
      },
    },
    ratios: [['mulligan', 'fetch-retry']],
  },
  {
    name: 'stub, retry(fn)',
    unit: 'ns',
    runners: {
      async cockatiel() {
        const { retry, handleAll, ExponentialBackoff } = await peer('cockatiel')
        const policy = retry(handleAll, { maxAttempts: 2, backoff: new ExponentialBackoff() })
        return sequential(() => policy.execute(work))
      },
      async mulligan() {
        const { retry } = await own()
        return sequential(() => retry(work))
      },
    },
    ratios: [['mulligan', 'cockatiel']],
  },
  {
    name: 'stub, host patterns',
    unit: 'ns',
    runners: { '10 patterns': among(10), '10,000 patterns': among(10_000) },
    ratios: [['10,000 patterns', '10 patterns']],
  },
]

import { setTimeout as sleep } from 'node:timers/promises'
import { exponential } from 'mulligan'
import { describe, expect, test } from 'vitest'
import { after, answer } from '../../fault-server/index.ts'
import { hostOf } from '../../simulation/hosts.ts'
import { forEachClient } from '../clients.ts'
import { axiosHttpDriver } from '../drivers/axios.ts'
import { fetchDriver } from '../drivers/fetch.ts'
import { undiciDriver } from '../drivers/undici.ts'
import { times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

// Two shapes of test/simulation, in real time. The harness's own default for `delay` is not the library's.
const DEFAULTS = { delay: exponential() }

forEachClient(
  ({ connect }) => {
    describe('on real sockets', { timeout: 90_000 }, () => {
      test('600 calls that meet a blip are all served when answers take 2 s', async () => {
        // Each call's first request fails, however long the machine takes to send them all.
        const seen = new Set()
        const server = await serve((turn) => {
          const { url } = turn.request
          return seen.has(url) ? after(2000, 200) : seen.add(url) && 503
        })
        const client = connect(DEFAULTS)
        let count = 0
        const answers = await Promise.all(times(600, () => client.send(`${server.url}/items/${count++}`)))
        expect(answers.filter(({ status }) => status === 200)).toHaveLength(600)
        expect(server.requests).toHaveLength(1200)
      })

      test('with a cooldown, the backlog of a burst drains under traffic at 60% of the limit', async () => {
        const host = hostOf({ kind: 'token-bucket', perSecond: 100, burst: 20 })
        const server = await serve(() => {
          const { status, retryAfter } = host({ at: performance.now(), route: 0, luck: 0 })
          return retryAfter ? answer(status, '', { 'retry-after': `${retryAfter}` }) : status
        })
        const client = connect({ ...DEFAULTS, cooldown: true })
        const calls = times(150, () => client.send(server.url))
        const start = performance.now()
        const held = () => client.policy.stats()[server.url]?.held ?? 0
        let most = 0
        for (let sent = 0; most < 50 || held() > 0; await sleep(10)) {
          const elapsed = performance.now() - start
          expect(elapsed, `${held()} calls are still held`).toBeLessThan(60_000)
          for (; sent < elapsed * 0.06; sent++) calls.push(client.send(server.url))
          most = Math.max(most, held())
        }
        const served = (await Promise.all(calls)).filter(({ status }) => status === 200)
        expect(served.length / calls.length).toBeGreaterThan(0.99)
      })
    })
  },
  [fetchDriver, axiosHttpDriver, undiciDriver],
)

import { AttemptTimeoutError, DeadlineError } from 'mulligan'
import { describe, expect, test } from 'vitest'
import { after, type Fault, reset, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, gate, quiet, readAll, rejection, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

forEachClient(({ connect }) => {
  describe('tries', () => {
    test('holds against a callback that always says yes', async () => {
      const server = await serve(400)
      await connect({ tries: 4, on: () => true }).send(server.url)
      expect(server.requests).toHaveLength(4)
    })

    test('are not used when an async callback says no', async () => {
      const server = await serve(400)
      await connect({ on: async () => false }).send(server.url)
      expect(server.requests).toHaveLength(1)
    })

    test('are counted apart for 20 parallel calls that each fail twice', async () => {
      const countOf = (path: string) => server.requests.filter((seen) => seen.path === path).length
      const server = await serve(({ seen }): number => (countOf(seen.path) < 3 ? 503 : 200))
      const client = connect()
      const answers = await Promise.all(times(20, (n) => client.send(`${server.url}/${n}`)))
      expect(answers.map(({ status }) => status)).toEqual(times(20, () => 200))
      expect(server.requests).toHaveLength(60)
    })
  })

  describe('timeout', () => {
    test('closes the slow attempt, and gives the next a fresh timer and signal', async () => {
      const clock = useClock()
      const second = gate()
      const server = await serve([stall, after(second.opened, 200)])
      const call = connect({ timeout: '4m' }).send(server.url)
      const first = await server.arrived()
      await clock.advance(4 * MINUTE)
      await server.arrived(2)
      await clock.advance(3 * MINUTE)
      second.open()
      expect((await call).status).toBe(200)
      await eventually(() => expect(first.closed).toBe(true))
      expect(server.requests).toHaveLength(2)
      expect(clock.pending).toBe(0)
    })

    test('ends the call with AttemptTimeoutError when the last attempt is slow too', async () => {
      const clock = useClock()
      const server = await serve(stall)
      const client = connect({ tries: 2, timeout: '2m' })
      const failed = rejection(client.send(server.url))
      for (const attempt of [1, 2]) {
        await server.arrived(attempt)
        await clock.advance(2 * MINUTE)
      }
      expect(chainOf(await failed)).toContainEqual(expect.any(AttemptTimeoutError))
      expect(client.reasons).toEqual(['tries'])
    })

    test('does not resend a POST that ran out of time', async () => {
      const clock = useClock()
      const server = await serve([stall, 200])
      const client = connect({ timeout: '2m' })
      const failed = rejection(client.send(server.url, { method: 'POST', body: 'once' }))
      const seen = await server.arrived()
      await clock.advance(2 * MINUTE)
      expect(chainOf(await failed)).toContainEqual(expect.any(AttemptTimeoutError))
      await eventually(() => expect(seen.closed).toBe(true))
      expect([client.reasons, server.requests.length]).toEqual([['unsafe'], 1])
    })

    test.each([200, 404, 503])('leaves no timer behind a first answer of %i', async (status) => {
      const clock = useClock()
      const server = await serve(status)
      const { status: got } = await connect({ tries: 1, timeout: '2m' }).send(server.url)
      expect([got, clock.pending]).toEqual([status, 0])
    })

    test('counts one failure when a reset lands with it', async () => {
      const clock = useClock()
      const both: Fault = async (turn) => {
        await reset(turn)
        clock.jump(2 * MINUTE)
      }
      const server = await serve([both, 200])
      const calls: string[] = []
      const client = connect({
        timeout: '2m',
        onFailure: () => void calls.push('failure'),
        onSettled: () => void calls.push('settled'),
      })
      expect((await client.send(server.url)).status).toBe(200)
      await quiet()
      expect(calls).toEqual(['failure', 'settled'])
      expect(server.requests).toHaveLength(2)
    })
  })

  test('the deadline stops the running attempt with DeadlineError', async () => {
    const clock = useClock()
    const server = await serve([503, stall])
    const client = connect({ deadline: '5m' })
    const failed = rejection(client.send(server.url))
    const second = await server.arrived(2)
    await clock.advance(5 * MINUTE)
    expect(chainOf(await failed)).toContainEqual(expect.any(DeadlineError))
    await eventually(() => expect(second.closed).toBe(true))
    expect(client.reasons).toEqual(['elapsed'])
  })

  test.each([{ timeout: '2m' }, { timeout: '2m', deadline: '5m' }])(
    '%o never cuts a stream that has been handed over',
    async (limits) => {
      const clock = useClock()
      const rest = gate()
      const server = await serve(async ({ response }) => {
        response.write('start,')
        await rest.opened
        response.end('end')
      })
      const { body } = await connect(limits).open(server.url)
      clock.jump(10 * MINUTE)
      rest.open()
      expect(`${await readAll(body)}`).toBe('start,end')
    },
  )
})

import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test, vi } from 'vitest'
import { gate, times } from '../conformance/harness/observe.ts'
import { serve } from '../conformance/harness/serve.ts'
import { after, answer, type Step, stall } from '../fault-server/index.ts'
import type { LimitsOrder } from './inside/limits-worker.ts'
import { useWorker } from './workerd.ts'

vi.setConfig({ testTimeout: 60_000 })

const request = useWorker<LimitsOrder>('test/runtimes/inside/limits-worker.ts')

/** A host of its own, so that the test meets no state of another. `step` is given the number of the request, from 1. */
async function hostUnder(policy: LimitsOrder['policy'], step: (nth: number) => Step) {
  const arrivals: number[] = []
  const server = await serve(() => step(arrivals.push(performance.now())))
  const ask = (leaveOn?: string) =>
    request({ policy, url: server.url, leaveOn }).then(({ status, text }) => (status === 200 ? text : 'hung'))
  return {
    server,
    arrivals,
    ask,
    askAtOnce: (count: number) => Promise.all(times(count, () => ask())),
    /** Makes incoming requests whose handlers all answer once `moment` has come, and leave their calls behind. */
    async abandon(count: number, moment: () => Promise<unknown>) {
      const due = gate()
      const cue = await serve(after(due.opened, 200))
      const answers = Promise.all(times(count, () => ask(cue.url)))
      await cue.arrived(count).then(moment).then(due.open)
      expect(await answers).toEqual(times(count, () => 'left'))
    },
  }
}

const served = (count: number) => times(count, () => '200')
const mostWithin = (ms: number, arrivals: number[]) =>
  Math.max(...arrivals.map((start) => arrivals.filter((at) => at >= start && at < start + ms).length))

test('the budget spares a dead host, answers every request, and retries again once the host is back', async () => {
  let step = (_: number) => 503
  const { ask, askAtOnce, arrivals } = await hostUnder('defaults', (nth) => step(nth))
  const answers = await Promise.all(times(300, (n) => sleep(10 * n).then(() => ask())))
  expect(answers).toEqual(times(300, () => '503'))
  expect(arrivals.length).toBeLessThan(600)
  // How soon the budget has a token again depends on how slow the failures were.
  await vi.waitFor(async () => {
    const next = arrivals.length + 1
    step = (nth) => (nth === next ? 503 : 200)
    expect(await askAtOnce(5)).toEqual(served(5))
  }, 30_000)
})

test('retries that were left waiting for the budget hold up no later one', async () => {
  let isDown = true
  const { abandon, askAtOnce, server, arrivals } = await hostUnder('defaults', () => (isDown ? 503 : 200))
  await abandon(60, () => server.arrived(62))
  isDown = false
  expect(await askAtOnce(5)).toEqual(served(5))
  isDown = true
  const answers = askAtOnce(3)
  await server.arrived(arrivals.length + 3)
  isDown = false
  expect(await answers).toEqual(served(3))
})

test('concurrency holds across incoming requests', async () => {
  let [underWay, most] = [0, 0]
  const { askAtOnce } = await hostUnder('twoSlots', () => async () => {
    most = Math.max(most, ++underWay)
    await sleep(100)
    underWay--
    return 200
  })
  expect([...(await askAtOnce(12)), ...(await askAtOnce(3))]).toEqual(served(15))
  expect(most).toBe(2)
})

test('a slot is not taken from a call whose answer is slow', async () => {
  const { askAtOnce, arrivals } = await hostUnder('oneSlot', (nth) => (nth === 1 ? after(3000, 200) : 200))
  expect(await askAtOnce(2)).toEqual(served(2))
  expect(arrivals[1] - arrivals[0]).toBeGreaterThan(2900)
})

test.each([
  ['hold the slots or wait for one', stall],
  ['back off at a failing host', 503],
])('the slots come back from handlers that answer while their calls %s', async (_, step) => {
  let isBack = false
  const { abandon, askAtOnce, server } = await hostUnder('twoSlots', () => (isBack ? 200 : step))
  await abandon(6, () => server.arrived(2).then(() => sleep(50)))
  isBack = true
  expect([...(await askAtOnce(4)), ...(await askAtOnce(4))]).toEqual(served(8))
})

test('a deadline ends a wait for a slot, and the slot serves later requests', async () => {
  const { askAtOnce, ask } = await hostUnder('deadline', () => (isBack ? 200 : stall))
  let isBack = false
  expect(await askAtOnce(4)).toEqual(times(4, () => 'DeadlineError'))
  isBack = true
  await vi.waitFor(async () => expect(await ask()).toBe('200'), 20_000)
})

test.each([
  ['rate', 5],
  ['burst', 11],
] as const)('a declared %s holds across incoming requests', async (policy, most) => {
  const { askAtOnce, arrivals } = await hostUnder(policy, () => 200)
  expect([...(await askAtOnce(20)), ...(await askAtOnce(2))]).toEqual(served(22))
  expect(mostWithin(990, arrivals)).toBeLessThanOrEqual(most)
})

test.each(['rate', 'burst', 'auto'] as const)(
  'under %s, calls that were left under way or waiting hold up no later one',
  async (policy) => {
    let isBack = false
    const { abandon, askAtOnce, server } = await hostUnder(policy, () => (isBack ? 200 : stall))
    await abandon(20, () => server.arrived())
    isBack = true
    expect(await askAtOnce(7)).toEqual(served(7))
  },
)

test("'auto' serves every request at a host that takes ten a second", async () => {
  const accepted: number[] = []
  const { askAtOnce } = await hostUnder('auto', () => {
    const now = performance.now()
    if (accepted.filter((at) => at > now - 1000).length >= 10) return 429
    accepted.push(now)
    return 200
  })
  expect([...(await askAtOnce(30)), ...(await askAtOnce(2))]).toEqual(served(32))
})

test('a cooldown outlives the handler that met it, and those that left while it held them', async () => {
  const { abandon, askAtOnce, server, arrivals } = await hostUnder('cooldown', (nth) =>
    nth === 1 ? answer(429, '', { 'retry-after': '2' }) : 200,
  )
  await abandon(1, () => server.arrived().then(() => sleep(500)))
  await abandon(3, async () => {})
  expect([...(await askAtOnce(8)), ...(await askAtOnce(2))]).toEqual(served(10))
  expect(arrivals[1] - arrivals[0]).toBeGreaterThan(1900)
})

test('calls wait for a breaker whose probe was left by its handler', async () => {
  let step: Step = 503
  const { abandon, askAtOnce, server, arrivals } = await hostUnder('breaker', () => step)
  await abandon(3, async () => {
    await server.arrived(3)
    step = stall
    await server.arrived(arrivals.length + 1)
  })
  step = 200
  expect(await askAtOnce(6)).toEqual(served(6))
})

test('cancelRetries in one incoming request has the others answered with their last outcome', async () => {
  const { askAtOnce, server } = await hostUnder('patient', () => 503)
  const answers = askAtOnce(4)
  let ended = 0
  await vi.waitFor(async () => {
    ended += Number((await request({ policy: 'patient', url: server.url, method: 'cancelRetries' })).text)
    expect(ended).toBe(4)
  }, 20_000)
  expect(await answers).toEqual(times(4, () => '503'))
}, 30_000)

test('reset in one incoming request lets go those that a cooldown holds', async () => {
  const { abandon, askAtOnce, server, arrivals } = await hostUnder('patient', (nth) =>
    nth === 1 ? answer(429, '', { 'retry-after': '59' }) : 200,
  )
  await abandon(1, () => server.arrived().then(() => sleep(500)))
  const answers = askAtOnce(4)
  await sleep(300)
  expect(arrivals).toHaveLength(1)
  await request({ policy: 'patient', url: server.url, method: 'reset' })
  expect(await answers).toEqual(served(4))
}, 30_000)

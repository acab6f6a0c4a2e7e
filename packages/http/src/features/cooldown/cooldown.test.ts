import { expect, it } from 'vitest'
import { byInitial, sleep, withRig } from '../../../test/limits-rig.ts'

const COOLDOWN = { cooldown: true, tries: 1 }

/** `wait/N` is asked to wait N milliseconds. */
const host = (path: string) =>
  path.startsWith('wait/') ? { status: 429, headers: { 'retry-after-ms': path.slice(5) } } : 200

const outcomeOf = (call: Promise<Response>, now: () => number) =>
  call.then(
    ({ status }) => `${status}@${now()}`,
    ({ name }) => `${name}@${now()}`,
  )

it('holds calls until it ends, then lets them go one by one, ever faster', () =>
  withRig(
    COOLDOWN,
    async ({ call, batch, stats, times }) => {
      await call('wait/1000')
      const calls = batch(500)
      expect(stats()).toMatchObject({ held: 500, cooldown: 1000 })
      await calls
      expect(times().slice(1, 5)).toEqual([1000, 1090, 1190, 1281])
      expect(times()[500]).toBeLessThan(5500)
    },
    host,
  ))

it('learns no limit from a time in which the server refused everything', async () => {
  let clock = () => 0
  await withRig(
    COOLDOWN,
    async ({ call, batch, now }) => {
      clock = now
      await call()
      await batch(1000)
      expect(now()).toBeLessThan(25_000)
    },
    () => (clock() < 10_000 ? { status: 429, headers: { 'retry-after': '1' } } : 200),
  )
})

it('stops pacing a second after the last call had to wait', () =>
  withRig(
    COOLDOWN,
    async ({ call, batch, now }) => {
      await call('wait/1000')
      await sleep(2001)
      await batch(50)
      expect(now()).toBe(2001)
    },
    host,
  ))

it('is never shortened by a later, shorter wait', () =>
  withRig(
    COOLDOWN,
    async ({ call, batch, now }) => {
      await batch('wait/5000 wait/10')
      expect(await outcomeOf(call(), now)).toBe('200@5000')
    },
    host,
  ))

it('holds only calls with the same key, and keeps the latest 1,000 keys', () =>
  withRig(
    { ...COOLDOWN, cooldown: { key: 'x-key' } },
    async ({ call, now }) => {
      const as = (key: unknown) => ({ headers: { 'x-key': `${key}` } })
      for (let key = 0; key <= 1000; key++) await call('wait/1000', as(key))
      const outcomes = [0, 1, 1000, 'other'].map((key) => outcomeOf(call('', as(key)), now))
      expect(await Promise.all(outcomes)).toEqual(['200@0', '200@1000', '200@1000', '200@0'])
    },
    host,
  ))

it('refuses at once a call that cannot outlast it, and on time one that it outgrows', () =>
  withRig(
    COOLDOWN,
    async ({ call, now }) => {
      await Promise.race([call('wait/1000'), call('late')])
      const outcomes = [999, 1500].map((maxElapsed) => outcomeOf(call('', { mulligan: { maxElapsed } }), now))
      expect(await Promise.all(outcomes)).toEqual(['DeadlineError@0', 'DeadlineError@1500'])
    },
    (path) => (path === 'late' ? { ...(host('wait/2000') as object), after: 10 } : host(path)),
  ))

it('keeps pacing a long queue past retryAfter.max while the server accepts requests', async () => {
  let clock = () => 0
  await withRig(
    { ...COOLDOWN, retryAfter: { max: '1s' } },
    async ({ call, batch, now, times }) => {
      clock = now
      await call('wait/1000')
      await batch(1000)
      expect(times().filter((at) => at > 3600 && at < 4500)).toEqual([])
      expect(now()).toBeGreaterThan(4500)
    },
    (path) => host(clock() > 3500 && clock() < 3600 ? 'wait/1000' : path),
  )
})

it('also holds a call that was waiting for a rate when it began', () =>
  withRig(
    { ...COOLDOWN, rateLimit: '1/s' },
    async ({ batch, log }) => {
      await batch('wait/3000 a')
      expect(log()).toBe('wait/3000@0 a@3000')
    },
    host,
  ))

it.each([1, 100])(
  'does work in proportion to the backlog, however many cooldowns its %i keys have',
  (keys) => {
    let asked = 0
    const key = ({ headers }) => ++asked && headers.get('x-key')
    return withRig(
      { ...COOLDOWN, cooldown: { key }, rateLimit: '10/s' },
      async ({ call }) => {
        const calls = Array.from({ length: 600 }, (_, i) =>
          call(i % 7 ? '' : 'wait/100', { headers: { 'x-key': `${i % keys}` } }),
        )
        await Promise.all(calls)
        expect(asked).toBeLessThan(10 * calls.length)
      },
      host,
    )
  },
)

it('also holds a call of its key that was waiting for a rate when it began', () =>
  withRig(
    { ...COOLDOWN, cooldown: { key: byInitial }, rateLimit: '1/s' },
    async ({ batch, log }) => {
      await batch('wait/3000 w a')
      expect(log()).toBe('wait/3000@0 a@1000 w@3000')
    },
    host,
  ))

it('allows no hedge', () =>
  withRig(
    { cooldown: true, hedge: { after: 100 } },
    async ({ call, log }) => {
      await Promise.all([call('slow'), call('wait/1000', { mulligan: { tries: 1 } })])
      expect(log()).toBe('slow@0 wait/1000@0')
    },
    (path) => (path === 'slow' ? { after: 500 } : host(path)),
  ))

it('keeps up with a host that asks for very short waits at random', () => {
  let count = 0
  return withRig(
    { cooldown: true, concurrency: 10, tries: 10 },
    async ({ batch, now }) => {
      await batch(1000)
      expect(now()).toBeLessThan(30_000)
    },
    () => ((++count * 7919) % 100 < 15 ? { status: 503, headers: { 'retry-after-ms': '5' } } : 200),
  )
})

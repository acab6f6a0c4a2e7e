import { AsyncLocalStorage } from 'node:async_hooks'
import { describe, expect, it, vi } from 'vitest'
import { ending, failing, hang, lapse, play, throwing, useFakeClock } from '../../test/fake-clock.ts'
import {
  type Attempt,
  AttemptTimeoutError,
  DeadlineError,
  type Failure,
  historyOf,
  type RetryOptions,
  retry,
} from '../index.ts'

useFakeClock()

const HOOKS = ['onFailure', 'onRetry', 'onGiveUp', 'onSettled'] as const

async function hooksRun(work: (attempt: Attempt) => unknown, options?: RetryOptions) {
  const log: string[] = []
  const hooks = Object.fromEntries(HOOKS.map((name) => [name, () => log.push(name)]))
  return { ...(await play(work, { ...hooks, ...options })), log: log.join(' ') }
}

describe('hooks', () => {
  it.each([
    ['a success', () => 1, 'onSettled'],
    ['a recovery', throwing('x'), 'onFailure onRetry onSettled'],
    ['exhaustion', failing, 'onFailure onRetry onFailure onGiveUp onSettled'],
    ['an error that is not retriable', throwing('fatal'), 'onGiveUp onSettled'],
    ['giveUp()', (attempt: Attempt) => attempt.giveUp(), 'onGiveUp onSettled'],
  ])('run in order on %s', async (_, work, log) => {
    expect((await hooksRun(work, { tries: 2, not: 'fatal' })).log).toBe(log)
  })

  it('see the counts, the time, the next wait and the shared state', async () => {
    const seen: object[] = []
    const work = async ({ state, number }: Attempt) => {
      state.last = number
      await lapse(5)
      throw `error ${number}`
    }
    const note = (subject: object) => seen.push(structuredClone({ ...subject }))
    await play(work, { tries: 2, delay: 100, onRetry: note, onGiveUp: note, onSettled: note })
    expect(seen).toMatchObject([
      {
        attempt: 1,
        tries: 2,
        error: 'error 1',
        elapsed: 5,
        delay: 100,
        reason: undefined,
        state: { last: 1 },
      },
      { attempt: 2, tries: 2, error: 'error 2', elapsed: 110, delay: undefined, reason: 'tries' },
      { ok: false, attempts: 2, elapsed: 110, state: { last: 2 } },
    ])
  })

  it('are awaited', async () => {
    const slow = Object.fromEntries(HOOKS.map((name) => [name, () => lapse(10)]))
    expect(await play(failing, { tries: 2, delay: 100, ...slow })).toMatchObject({
      starts: [0, 120],
      at: 150,
    })
  })

  it.each([
    ['onFailure', 'onSettled'],
    ['onRetry', 'onFailure onSettled'],
    ['onGiveUp', 'onFailure onRetry onFailure onSettled'],
    ['onSettled', 'onFailure onRetry onFailure onGiveUp'],
  ])('end the call with what %s throws', async (name, log) => {
    const options = { tries: 2, deadline: '1m', [name]: () => Promise.reject('hook') }
    expect(await hooksRun(failing, options)).toMatchObject({ error: 'hook', log })
  })

  it('run in the async context of their call, as every attempt does', async () => {
    vi.useRealTimers()
    const storage = new AsyncLocalStorage<number>()
    const contextsOf = async (id: number) => {
      const seen = new Set()
      const note = () => seen.add(storage.getStore())
      const work = (attempt: Attempt) => note() && throwing('x', 'y')(attempt)
      await storage.run(id, () => retry(work, { delay: [0, 1], onRetry: note, onSettled: note }))
      return [...seen]
    }
    expect(await Promise.all([contextsOf(1), contextsOf(2)])).toEqual([[1], [2]])
    vi.useFakeTimers()
  })
})

describe('timeout', () => {
  it('fails work that ignores its signal, with a fresh timer and signal each time', async () => {
    const signals: AbortSignal[] = []
    const abortedAtStart: boolean[] = []
    const work = ({ signal }: Attempt) => {
      signals.push(signal)
      abortedAtStart.push(signal.aborted)
      return hang()
    }
    const { error, starts, at } = await play(work, { timeout: 100, delay: 10, tries: 2 })
    expect([starts, at, abortedAtStart]).toEqual([[0, 110], 210, [false, false]])
    expect(error).toBeInstanceOf(AttemptTimeoutError)
    expect(signals.map((signal) => signal.reason === error)).toEqual([false, true])
  })

  it('shows an aborted signal to work that looks only afterwards', async () => {
    const work = vi.fn((_: Attempt) => hang())
    await play(work, { timeout: 5, tries: 1 })
    expect(work.mock.lastCall?.[0].signal.reason).toBeInstanceOf(AttemptTimeoutError)
  })

  it('leaves the signal of a successful attempt alone', async () => {
    const { value } = await play(({ signal }) => signal, { timeout: 100, deadline: 200 })
    await vi.advanceTimersByTimeAsync(1000)
    expect((value as AbortSignal).aborted).toBe(false)
  })

  it('is judged by the matchers like any error', async () => {
    expect((await play(hang, { timeout: 5, on: 'ECONNRESET' })).attempts).toBe(1)
    expect((await play(hang, { timeout: 5, on: AttemptTimeoutError })).attempts).toBe(3)
  })

  it.each([
    ['rejects', () => Promise.reject(new Error('late'))],
    ['resolves', () => 'late'],
  ])('drops an attempt that %s too late, with no unhandled rejection', async (_, late) => {
    const unhandled = vi.fn()
    process.on('unhandledRejection', unhandled)
    const work = ({ number }: Attempt) => (number === 1 ? lapse(150).then<unknown>(late) : lapse(90))
    const end = await hooksRun(work, { timeout: 100, delay: 0 })
    await vi.advanceTimersByTimeAsync(1)
    process.off('unhandledRejection', unhandled)
    expect(end).toMatchObject({ ok: true, value: undefined, at: 190, log: 'onFailure onRetry onSettled' })
    expect(unhandled).not.toHaveBeenCalled()
  })

  it('leaves no timer when its abort makes the caller abort', async () => {
    const caller = new AbortController()
    const work = ({ signal }: Attempt) => {
      signal.addEventListener('abort', () => caller.abort('stop'))
      return hang()
    }
    const { error } = await play(work, { timeout: 10, deadline: '1h', signal: caller.signal })
    expect([error, vi.getTimerCount()]).toEqual(['stop', 0])
  })
})

describe('deadline', () => {
  it('aborts the running attempt', async () => {
    const work = vi.fn((_: Attempt) => hang())
    const { error, starts, at } = await play(work, { deadline: 250, timeout: 200, delay: 0 })
    expect([starts, at, work.mock.lastCall?.[0].signal.reason === error]).toEqual([[0, 200], 250, true])
    expect(error).toBeInstanceOf(DeadlineError)
    expect(historyOf(error)?.reason).toBe('elapsed')
  })

  it('starts no wait that would leave no time for the attempt', async () => {
    const { error, at } = await play(failing, { deadline: 200, delay: 100, tries: 9 })
    expect([error.message, at]).toEqual(['failure 2', 100])
  })

  it.each(['onRetry', 'sleep', 'on'])('ends with the last real error while %s hangs', async (name) => {
    const onGiveUp = vi.fn((failure: Failure) => failure.reason)
    const { error, at } = await play(failing, { deadline: 200, delay: 1, [name]: hang, onGiveUp })
    expect([error.message, at]).toEqual(['failure 1', 200])
    expect(onGiveUp).toHaveReturnedWith('elapsed')
  })

  it('begins no attempt after a wait that ended too late', async () => {
    let time = 0
    const late = retry(failing, { deadline: 200, delay: 1, now: () => time, sleep: () => (time += 500) })
    expect((await ending(late)).error.message).toBe('failure 1')
  })
})

it.each(['onFailure', 'onGiveUp'])('rejects whatever %s writes into the failure', async (hook) => {
  const write = (failure) => void Object.assign(failure, { ok: true, value: 1 })
  expect((await play(failing, { tries: 1, [hook]: write })).error.message).toBe('failure 1')
})

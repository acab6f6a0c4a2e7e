import { setTimeout as pause } from 'node:timers/promises'
import type { CallOptions } from 'mulligan/http'
import type { Response, Send } from './clients.ts'
import type { Ending } from './ledger.ts'
import { contentOf, mayStick, type Run, type Script } from './script.ts'
import { excuseLatestUpload, uploadOf } from './uploads.ts'

const STUCK_MS = 3000

const LIMITS = {
  none: {},
  native: {},
  timeout: { timeout: 250 },
  deadline: { deadline: 300 },
  distant: { timeout: '1h', deadline: '2h' },
} as const

function optionsOf(script: Script): CallOptions | undefined {
  const options: CallOptions = {
    ...LIMITS[script.limit],
    ...(script.key === 'generated' && { idempotencyKey: true }),
    ...(script.upload && script.source === 'factory' && { body: () => uploadOf(script) }),
    ...(script.resume && { resume: true }),
    ...(script.hedge && { hedge: { after: 40 } }),
    ...(script.readsBody && { on: { status: 200, body: 'no answer has this text' } }),
    ...(script.readsJson && {
      rules: [{ on: [{ json: { none: true } }, 429], serverWait: ({ json }) => json?.wait }],
    }),
    ...(script.waitFor !== 'headers' && { waitFor: script.waitFor }),
    ...(script.bufferLimit && { bufferLimit: script.bufferLimit }),
    ...(script.hasIdleTimeout && { idleTimeout: 200 }),
    ...(script.hasHook && { beforeRetry: () => pause(5) }),
  }
  return Object.keys(options).length ? options : undefined
}

/** Every byte is compared as it comes, so that a body which later breaks off is checked too. */
async function read(run: Run, script: Script, response: Response): Promise<Ending['body']> {
  const version = response.header('x-version')
  const expected = version ? contentOf(run, script.id, Number(version)) : Buffer.alloc(0)
  let offset = 0
  try {
    for await (const chunk of response.body) {
      if (response.header('x-endless')) return 'left'
      if (!expected.subarray(offset, offset + chunk.length).equals(chunk)) return 'differs'
      offset += chunk.length
      if (script.reader === 'leaves early') return 'left'
      if (script.reader === 'slow') await pause(10)
    }
  } catch {
    return 'broken off'
  }
  return offset === expected.length ? 'whole' : 'differs'
}

/** A read that may be stuck in Node's fetch is given up and counted apart. All others are waited for. */
function readOrGiveUp(run: Run, script: Script, response: Response): Promise<Ending['body']> {
  const reading = read(run, script, response)
  return mayStick(run.client, script) ? within(STUCK_MS, reading, 'stuck') : reading
}

export async function within<T>(ms: number, work: Promise<T>, otherwise: T): Promise<T> {
  let timer: NodeJS.Timeout | undefined
  const late = new Promise<T>((resolve) => {
    timer = setTimeout(resolve, ms, otherwise)
  })
  return Promise.race([work, late]).finally(() => clearTimeout(timer))
}

export interface Caller {
  run: Run
  send: Send
  origins: string[]
  /** A signal that outlives every call, as a server's shutdown signal does. */
  shared: AbortSignal
}

/** Makes one call, and reads its answer. */
export async function call({ run, send, origins, shared }: Caller, script: Script): Promise<Ending> {
  const { id } = script
  const own = script.signal === 'aborted' || script.signal === 'own' ? new AbortController() : undefined
  const timer = script.signal === 'aborted' ? setTimeout(() => own?.abort(), script.abortAfter) : undefined
  const mulligan = run.mode === 'bare' ? undefined : optionsOf(script)
  try {
    const response = await send(origins[script.site] + script.path, {
      method: script.method,
      headers: script.key === 'own' ? { 'Idempotency-Key': `key-${id}` } : {},
      body: mulligan?.body ? undefined : uploadOf(script),
      signal: script.signal === 'shared' ? shared : own?.signal,
      mulligan,
      buffered: script.reader === 'buffered',
      timeout: script.limit === 'native' ? 250 : undefined,
      redirects: script.redirects,
    })
    if (response.header('x-early')) excuseLatestUpload(id)
    return { id, status: response.status, body: await readOrGiveUp(run, script, response) }
  } catch (error) {
    const { name, message, cause } = error as Error & { cause?: Error & { code?: string } }
    // After a network fault or the client's own timeout, the source is left as the client leaves it.
    const code = cause?.code ?? ''
    const isNetworkFault = /^(E[A-Z]+|UND_ERR_SOCKET)$/.test(code) && !/TIME|ABORT/.test(code)
    if (isNetworkFault || script.limit === 'native') excuseLatestUpload(id)
    return { id, error: `${name}: ${cause?.code ?? cause?.message ?? message}`.replace(/\d{3,}/g, 'N') }
  } finally {
    clearTimeout(timer)
  }
}

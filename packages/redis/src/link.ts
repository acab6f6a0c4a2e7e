import { emit, hostClock } from '@mulligan/core/internal'
import { CHECK, REACH } from './check-script.ts'
import type { Driver, Subscription } from './client.ts'
import { startIdleTimer } from './idle-timer.ts'
import type { Script } from './scripts.ts'
import { startSteppedTimer } from './stepped-timer.ts'

/** The time between two attempts to join starts at this many milliseconds, and doubles up to `REJOIN`. */
const FIRST_PAUSE = 100
const REJOIN = 1000
/** A hung Redis is sent one attempt to rejoin in this many milliseconds, so commands do not pile up in the client. */
const HUNG = 10_000
/** Processes that start together would each take a whole rate, so calls wait this long for the first join. */
const STARTING = 1000
/** A client says 'end', and a node-redis cluster 'disconnect', once it will not reconnect. */
const ENDINGS = ['end', 'disconnect']

export interface Command {
  script: Script
  key: string
  args?: (string | number)[]
}

export interface Peer {
  channel: string
  /** The key on which commands are tried out. */
  checkKey: string
  /** A message came on the channel. */
  heard(message: string): void
  /** Reads what was missed while away. The link is up once this has succeeded. */
  load(send: (command: Command) => Promise<unknown[]>): Promise<void>
}

const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message || error.name : String(error)

/** The word that starts an error reply of Redis, such as READONLY. A broken connection has none. */
const codeOf = (error: unknown): string | undefined => /^[A-Z]{3,}(?= )/.exec(messageOf(error))?.[0]

/** Knows whether Redis can be relied on, says so when that changes, and rejoins. */
export class Link {
  readonly timeout: number
  /** Called after each join. Redis may have lost anything that it was told before. */
  readonly onJoin: (() => void)[] = []
  #state: 'up' | 'down' | undefined
  /** The code of the error that was last reported. */
  #code: string | undefined
  #driver: Driver
  #peer: Peer
  #subscription: Subscription | undefined
  #joining: object | undefined
  #triedAt = -Infinity
  #pause = FIRST_PAUSE
  #timer: NodeJS.Timeout | undefined
  /** The key of the command that took the link down. */
  #failedKey: string | undefined
  #hasStarted = false
  #stopStartTimer: (() => void) | undefined

  constructor(driver: Driver, timeout: number, peer: Peer) {
    this.#driver = driver
    this.timeout = timeout
    this.#peer = peer
  }

  get up(): boolean {
    return this.#state === 'up'
  }

  /** Whether a call should wait for the first join. The time allowed for that runs from the first asking. */
  isStarting(): boolean {
    if (!this.#hasStarted) this.#stopStartTimer ??= startSteppedTimer(STARTING, this.#started)
    return !this.#hasStarted
  }

  open(): void {
    this.#driver.on('ready', this.#reconnected)
    for (const event of ENDINGS) this.#driver.on(event, this.#rest)
    this.#join()
  }

  close(): void {
    this.#driver.off('ready', this.#reconnected)
    for (const event of ENDINGS) this.#driver.off(event, this.#rest)
    this.#rest()
  }

  /** Never rejects: when Redis fails or is late, the link goes down and the answer is `undefined`. */
  run(script: Script, key: string, args: (string | number)[]): Promise<unknown[] | undefined> {
    if (!this.up) return Promise.resolve(undefined)
    return new Promise((resolve) => {
      let hasFailed = false
      const fail = (error: unknown): void => {
        if (this.up && !hasFailed) {
          this.#failedKey = key
          this.#fail(error)
        }
        hasFailed = true
        resolve(undefined)
      }
      this.#sendInTime({ script, key, args }, fail).then(resolve, fail)
    })
  }

  #send = async ({ script, key, args = [] }: Command): Promise<unknown[]> => {
    const reply = await this.#driver.run(script, key, args.map(String)).catch((error) => {
      // Redis 7.0 does not say which.
      if (!/^NOPERM .* keys /.test(messageOf(error))) throw error
      throw new Error(`NOPERM the Redis user is denied the key ${key}, after any keyPrefix of the client`)
    })
    if (!Array.isArray(reply)) throw new Error('a script gave an answer that is not a list')
    return reply
  }

  /** Settles only when the client does, and rejects if that was late. `onLate` is called as the time runs out. */
  async #sendInTime(command: Command, onLate: (error: Error) => void): Promise<unknown[]> {
    let late: Error | undefined
    const stopTimer = startSteppedTimer(this.timeout, () => {
      late = new Error(`no answer within ${this.timeout} ms`)
      onLate(late)
    })
    const reply = await this.#send(command).finally(stopTimer)
    if (late) throw late
    return reply
  }

  /** The client may now be talking to another server, or to an empty one. */
  #reconnected = (): void => {
    this.#joining = undefined
    this.#unsubscribe()
    this.#join()
  }

  #join = (): void => {
    this.#joinIn(REJOIN)
    if (!this.#driver.isReady()) {
      if (this.up) this.#reportDown('not connected')
      return
    }
    if (this.#joining && hostClock() - this.#triedAt < HUNG) return
    if (this.#joining) this.#unsubscribe()
    const attempt = {}
    this.#joining = attempt
    this.#pause = hostClock() - this.#triedAt > 2 * REJOIN ? FIRST_PAUSE : Math.min(REJOIN, 2 * this.#pause)
    this.#triedAt = hostClock()
    const isCurrent = (): boolean => this.#joining === attempt
    this.#catchUp(isCurrent).then(
      () => isCurrent() && this.#joined(),
      (error) => isCurrent() && this.#fail(error),
    )
  }

  async #catchUp(isCurrent: () => boolean): Promise<void> {
    const { channel, checkKey } = this.#peer
    const checks: Command[] = [{ script: CHECK, key: checkKey, args: [channel] }]
    if (this.#failedKey) checks.push({ script: REACH, key: this.#failedKey })
    const onLate = (error: Error): unknown => isCurrent() && this.#reportDown(error)
    // A Redis that is still slow is not rejoined. The first join is not timed: a process that starts is busy itself.
    const check = (command: Command): Promise<unknown> =>
      this.#hasStarted ? this.#sendInTime(command, onLate) : this.#send(command)
    await Promise.all(checks.map(check))
    if (!isCurrent()) return
    // Subscribing comes first, so that no change falls between the reading and the first message.
    if (!this.#subscription) await this.#subscribe()
    if (isCurrent()) await this.#peer.load(this.#send)
  }

  #joined(): void {
    this.#joining = this.#failedKey = this.#code = undefined
    // With no subscription, each attempt to get one reads the changes instead.
    if (this.#subscription) clearTimeout(this.#timer)
    this.#started()
    if (!this.up) {
      this.#state = 'up'
      emit({ type: 'store', state: 'up', why: 'host health is shared through Redis' })
    }
    for (const listener of this.onJoin) listener()
  }

  /** Rejects only if Redis denies it. Commands do not need this connection, so its loss leaves the link up. */
  #subscribe(): Promise<void> {
    return new Promise((resolve, reject) => {
      // The copy is dropped, not left to reconnect: it would outlive a client that was closed during the outage.
      const lost = (error: unknown): void => {
        if (this.#subscription !== subscription) return
        this.#unsubscribe()
        if (codeOf(error) === 'NOPERM') reject(error)
        else resolve()
        if (!this.#joining) this.#joinSoon()
      }
      const peer = this.#peer
      const subscription = this.#driver.subscribe(peer.channel, (text) => peer.heard(String(text)), lost)
      this.#subscription = subscription
      subscription.started.then(() => resolve(), lost)
    })
  }

  #unsubscribe(): void {
    const subscription = this.#subscription
    this.#subscription = undefined
    subscription?.close()
  }

  #fail(error: unknown): void {
    this.#joining = undefined
    this.#joinSoon()
    this.#reportDown(error)
  }

  /** An outage is reported once, and again whenever Redis gives a new reason. */
  #reportDown(error: unknown): void {
    const code = codeOf(error) ?? this.#code
    if (this.#state === 'down' && code === this.#code) return
    this.#state = 'down'
    this.#code = code
    const why = `host health is local until Redis is back: ${messageOf(error)}`
    emit({ type: 'store', state: 'down', why })
  }

  #joinSoon(): void {
    this.#joinIn(Math.max(0, this.#triedAt + this.#pause - hostClock()))
  }

  #joinIn(ms: number): void {
    clearTimeout(this.#timer)
    this.#timer = startIdleTimer(() => {
      this.#join()
      if (!this.#state) this.#reportDown('not connected')
    }, ms)
  }

  #started = (): void => {
    this.#hasStarted = true
    this.#stopStartTimer?.()
  }

  #rest = (): void => {
    clearTimeout(this.#timer)
    this.#joining = this.#state = this.#code = undefined
    this.#started()
    this.#unsubscribe()
  }
}

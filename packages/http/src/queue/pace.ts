/** Requests a second at the start. */
export const FIRST_RATE = 10
/** Above its target the rate grows by this share with each request, or by the next in a pause's time if that is less. */
const GROWTH_PER_REQUEST = 0.015
const GROWTH_PER_PAUSE = 0.011
/** It grows twice as fast once it is this far above the target, three times at twice that, and so on. */
const ACCELERATION = 0.25
/** The target as a share of the rate that was refused. */
const CUT = 0.82
/** With only about this many requests accepted for each refusal, the cut is deeper, down to this share. */
const SHORT_RUN = 5.5
const DEEPEST_CUT = 0.5
/** After a pause, the rate is at least this share of the target. */
const RESTART = 0.4
/** A cut has helped if the rate gets this far past the target before the next refusal. */
const HELPED = 1.17
/** After this many failed cuts, less a half for each that helped, there is no target for so many refusals. */
const FAILED_CUTS = 4
const UNTARGETED = 90
/** With fewer requests than this for each refusal, cuts go on all the same, until the rate is below `SLOW`. */
const LEAST_RUN = 7
const SLOW = 1.6
/** The gap between probes doubles with each that is refused, up to this many milliseconds. */
const MOST_GAP = 6000
/** A call waits this many more gaps for each try that it has used, so that those with the most left do the probing. */
const GAPS_PER_TRY = 3
/** The first gap between requests above the cap, in gaps. */
const CAP_GAP = 5
/** A third try lets this many turns pass after a pause. */
const CALM_TURNS = 16
/** Timers fire late. The turns of this many milliseconds may be made up at once. */
const SLACK = 10
/** A call outwaits `max` by this many milliseconds, so that a probe sent at `max` can be heard. */
const GRACE = 1000

/** A call that wants to send. */
export interface Caller {
  /** Its attempts so far. */
  readonly tries: number
  /** When it began. */
  readonly since: number
  /** The longest that it waits for a host that accepts nothing. */
  readonly max: number
}

/** One request, and the pace as it left. */
export interface Sent {
  readonly at: number
  readonly rate: number
  /** Others that had no answer yet. */
  readonly inFlight: number
  /** Others sent since the last cut, and not refused. */
  readonly run: number
  readonly round: number
  /** Set for a probe. */
  readonly pause: Pause | undefined
}

/** A time in which the host refuses, and gets only probes. */
interface Pause {
  readonly since: number
  refusedAt: number
  gap: number
  /** Set if it applies only while this many requests are in flight. */
  readonly size?: number
}

/**
 * Finds a host's rate from its refusals. It sets no timers: the caller passes the time.
 *
 * 1. Requests are spaced evenly. While they wait, the rate grows fast up to its target, and slowly from there.
 * 2. A refusal cuts the target, once for all the requests then under way, down to one in twice the longest wait asked for.
 * 3. After a refusal, single probes go at growing gaps until one is accepted.
 * 4. The number in flight at a refusal is a cap, until a probe above it is accepted or one below it is refused.
 * 5. If cuts do not make refusals rarer, the rate does without a target for a while.
 */
export class Pace {
  /** Requests a second. */
  rate: number = FIRST_RATE
  /** The end of the wait that the host asked for. */
  until: number = -Infinity
  #target = Infinity
  #nextAt = -Infinity
  #inFlight = 0
  /** Refusals of requests that were sent in an earlier round are no news. */
  #round = 0
  /** Requests since the last cut that were not refused, and that were. */
  #run = 0
  #refusals = 0
  /** Requests accepted for each refusal, lately. */
  #meanRun = 0
  /** The time without a target ends early if `#meanRun` falls below this. */
  #leastRun = 0
  #cutAt = -Infinity
  #failedCuts = 0
  #untargeted = 0
  #pause: Pause | undefined
  #pauseLength = 1000
  #calmAt = -Infinity
  #cap: Pause | undefined
  #probe: Sent | undefined
  /** How long the last refusal took to come. */
  #refusalTime = 0
  #longestAsked = 0

  get #reachedCap(): Pause | undefined {
    return this.#inFlight >= (this.#cap?.size ?? Infinity) ? this.#cap : undefined
  }

  /** Milliseconds until the call may send; 0 for now. */
  wait(now: number, { tries, since, max }: Caller): number {
    // A request that has outlived a refusal was accepted, however long its answer takes.
    const acceptedAt = (this.#probe?.at ?? 0) + 2 * this.#refusalTime + SLACK
    if (this.#probe && now >= acceptedAt) this.#accept(this.#probe, now)
    const probeAt = ({ refusedAt, gap }: Pause): number =>
      this.#probe ? acceptedAt : refusedAt + gap * (1 + GAPS_PER_TRY * tries)
    const pause = this.#pause
    const cap = this.#reachedCap
    let at = Math.max(now, this.#nextAt, cap ? probeAt(cap) : now)
    // A last try is not risked just after a pause, when the host has the least to spare.
    if (!pause) return Math.max(at, this.until, tries > 1 ? this.#calmAt : now) - now
    at = Math.max(at, probeAt(pause))
    const lastProbeAt = pause.since + max
    if (!this.#probe && pause.refusedAt < lastProbeAt) at = Math.min(at, lastProbeAt)
    // A host that accepts nothing would hold a call for ever. It goes, and gets the host's own answer.
    return Math.max(0, Math.min(Math.max(at, this.until), Math.max(since, pause.since) + max + GRACE) - now)
  }

  send(now: number): Sent {
    const { rate } = this
    const pause = this.#reachedCap ?? this.#pause
    const inFlight = this.#inFlight++
    const sent = { at: now, rate, inFlight, run: this.#run++, round: this.#round, pause }
    const spacing = 1000 / rate
    if (pause) this.#probe = sent
    if (!this.#pause && now < this.#nextAt + Math.max(SLACK, spacing / 2)) this.#grow(spacing)
    this.#nextAt = Math.max(Math.min(this.#nextAt, now), now - SLACK) + spacing
    return sent
  }

  /** The request is over, and was not refused. */
  end(sent: Sent, now: number): void {
    this.#inFlight--
    if (sent === this.#probe) this.#accept(sent, now)
  }

  /** The request was turned away, with a wait of `asked` milliseconds or none. */
  refuse(sent: Sent, now: number, asked: number): void {
    const { pause } = sent
    this.#inFlight--
    this.#run--
    this.#refusals++
    this.#refusalTime = now - sent.at
    if (sent === this.#probe) this.#probe = undefined
    if (pause && sent.round === this.#round) {
      pause.refusedAt = now
      if (pause.size) {
        this.#cap = pause
        pause.gap *= 2
      } else {
        this.#pause = pause
        this.#cap = undefined
        pause.gap = Math.min(MOST_GAP, 2 * (pause.gap || 1000 / this.rate))
      }
      this.#round++
    } else if (sent.round === this.#round) this.#cut(sent, now)
    if (!asked) return
    this.hold(now, asked)
    // A host that asks only for short waits has no low limit, however often it asks.
    this.#longestAsked = Math.max(this.#longestAsked, asked)
    const least = 1000 / (2 * this.#longestAsked)
    this.rate = Math.max(this.rate, least)
    this.#target = Math.max(this.#target, least)
  }

  /** Lets nothing go for `ms`, and then a probe. */
  hold(now: number, ms: number): void {
    this.until = Math.max(this.until, now + ms)
    this.#pause ??= { since: now, refusedAt: now, gap: 0 }
  }

  #grow(spacing: number): void {
    const { rate } = this
    const excess = rate / this.#target - 1
    const slow = Math.min(GROWTH_PER_REQUEST, (GROWTH_PER_PAUSE * spacing) / this.#pauseLength)
    const rise = Math.min(1, rate * (excess < 0 ? 1 : slow * (1 + excess / ACCELERATION)))
    this.rate = Math.min(rate + rise, excess < 0 ? this.#target : Infinity)
  }

  #accept(probe: Sent, now: number): void {
    if (probe.pause === this.#cap) this.#cap = undefined
    if (this.#pause) {
      // A pause that is hardly longer than a turn costs little, so the rate may grow sooner.
      const length = now - this.#pause.since
      this.#pauseLength = length < 1000 ? Math.max(SLACK, length - 1000 / this.rate) : 1000
      this.#calmAt = now + (1000 * CALM_TURNS) / this.rate
    }
    this.#probe = this.#pause = undefined
  }

  #cut({ rate, run, inFlight }: Sent, now: number): void {
    /** The share of the rate that the host took since the last cut, its pause included. */
    const taken = Math.min(1, (1000 * Math.max(0, run)) / (now - this.#cutAt + 1) / rate)
    if (this.#round) this.#meanRun += (run / this.#refusals - this.#meanRun) * (this.#meanRun ? 0.25 : 1)
    this.#countCut(rate)
    const shortness = 1 / (1 + (this.#meanRun / SHORT_RUN) ** 2)
    const target = rate * (this.#target === Infinity ? CUT : Math.max(DEEPEST_CUT, CUT * taken ** shortness))
    this.#target = this.#untargeted ? Infinity : target
    this.rate = this.#untargeted ? target : Math.min(target, Math.max(rate * taken, target * RESTART))
    const gap = 1000 / target
    this.#pause = { since: this.#pause?.since ?? now, refusedAt: now, gap }
    this.#cap = inFlight ? { ...this.#pause, gap: CAP_GAP * gap, size: inFlight } : undefined
    this.#probe = undefined
    this.#run -= run
    this.#refusals = 0
    this.#cutAt = now
    this.#round++
  }

  /** A host that refuses at random would otherwise bring the rate down to nothing. */
  #countCut(rate: number): void {
    if (this.#untargeted) this.#untargeted = this.#meanRun < this.#leastRun ? 0 : this.#untargeted - 1
    else if (rate > this.#target * HELPED) this.#failedCuts = Math.max(0, this.#failedCuts - 0.5)
    else if ((this.#meanRun >= LEAST_RUN || rate < SLOW) && ++this.#failedCuts >= FAILED_CUTS) {
      this.#leastRun = Math.min(LEAST_RUN, this.#meanRun / 2)
      this.#failedCuts = FAILED_CUTS - 1
      this.#untargeted = UNTARGETED
    }
  }
}

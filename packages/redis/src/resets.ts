import type { Link } from './link.ts'
import { DELETE, READ_HOLDS, WRITE_HOLDS } from './scripts.ts'
import { breakerKey, budgetKey, holdsKey, keyedKey, originOf, splitKeyed } from './stored-format.ts'

/** Members in one command. */
export const BATCH = 500

/** One origin, those for which a function is true, or with `undefined` all. */
export type ResetScope = string | ((origin: string) => boolean) | undefined

/** The resets that Redis has yet to hear of. */
export class Resets {
  readonly #origins = new Set<string>()
  readonly #matchers = new Set<(origin: string) => boolean>()
  #isAll = false
  /** Rises with each request, so that one made during a run gets a run of its own. */
  #requests = 0

  get isPending(): boolean {
    return this.#requests > 0
  }

  add(scope: ResetScope): void {
    this.#requests++
    if (scope === undefined) this.#isAll = true
    else if (typeof scope === 'string') this.#origins.add(scope)
    else this.#matchers.add(scope)
  }

  /** The origin of a keyed cooldown may be unknown. */
  covers(origin: string | undefined): boolean {
    if (this.#isAll || origin === undefined) return this.#isAll
    return this.#origins.has(origin) || [...this.#matchers].some((matches) => matches(origin))
  }

  /** Gives the members that it removed. If the link goes down on the way, the resets stay pending. */
  async run(link: Link, prefix: string): Promise<string[]> {
    const requests = this.#requests
    const channel = holdsKey(prefix)
    const [holds, keyed] = await Promise.all(
      [channel, keyedKey(prefix)].map(async (key) =>
        (await link.run(READ_HOLDS, key, []))?.filter((_, i) => i % 2 === 0).map(String),
      ),
    )
    if (!holds || !keyed) return []
    const known = new Map(keyed.map(splitKeyed))
    const origin = (member: string): string | undefined => originOf(member) ?? known.get(member)
    const members = holds.filter((member) => this.covers(origin(member)))
    const origins = new Set([...this.#origins, ...members.flatMap((member) => origin(member) ?? [])])
    // The keys go first, so that a process which hears of the change finds its breaker closed.
    const keys = [...origins].flatMap((each) => [breakerKey(prefix, each), budgetKey(prefix, each)])
    while (keys.length) {
      const replies = await Promise.all(keys.splice(-BATCH / 10).map((key) => link.run(DELETE, key, [])))
      if (replies.includes(undefined)) return []
    }
    for (let i = 0; i < members.length; i += BATCH) {
      const removals = members.slice(i, i + BATCH).flatMap((member) => [member, -1])
      if (!(await link.run(WRITE_HOLDS, channel, [channel, ...removals]))) return []
    }
    if (requests !== this.#requests) return members
    this.#origins.clear()
    this.#matchers.clear()
    this.#isAll = false
    this.#requests = 0
    return members
  }
}

import { put } from './capped.ts'
import type { Link } from './link.ts'

/** Allowances that are remembered. Past it, those that were used longest ago report only when next used. */
const MAX_REPORTERS = 20_000
/** Reports in flight at once, so that a crowd of keys does not make Redis late. */
const AT_ONCE = 50

export interface Reporter {
  /** Whether something that it spent still counts. */
  hasSpent(): boolean
  report(): Promise<void>
}

/** The allowances of one store that have something to report after a join, even if no call uses them again. */
export class Reporters {
  readonly #all = new Map<Reporter, true>()
  readonly #link: Link
  #joins = 0

  constructor(link: Link) {
    this.#link = link
    link.onJoin.push(() => void this.#reportAll())
  }

  add(reporter: Reporter): void {
    put(this.#all, reporter, true, MAX_REPORTERS)
    for (const oldest of this.#all.keys()) {
      if (oldest.hasSpent()) break
      this.#all.delete(oldest)
    }
  }

  async #reportAll(): Promise<void> {
    const join = ++this.#joins
    const due = [...this.#all.keys()].filter((reporter) => reporter.hasSpent())
    while (due.length && this.#link.up && join === this.#joins)
      await Promise.all(due.splice(-AT_ONCE).map((reporter) => reporter.report()))
  }
}

import { Stop } from '@mulligan/core/internal'
import { Activity, DrainError } from '../pipeline/activity.ts'
import type { HttpCall } from '../pipeline/http-call.ts'
import type { Router } from '../routing/router.ts'
import { forgetRoutes } from './forget-routes.ts'

/** The drains of one policy. */
export class Drains {
  /** Those that have calls left. */
  #activities: Activity<HttpCall>[] = []
  /** Calls that were in their last hooks at a drain. Such a hook may be what waits for that drain. */
  readonly #exempt = new Set<HttpCall>()
  #waiting: { activities: Activity<HttpCall>[]; resolve(): void }[] = []

  /** Ends the calls that wait, and resolves once the others have settled too. Later calls are counted apart. */
  drain(router: Router): Promise<void> {
    const { activity } = router
    router.activity = Object.assign(new Activity<HttpCall>(), { late: true })
    forgetRoutes(router)
    activity.draining = true
    activity.onEnd = (call) => {
      this.#exempt.delete(call)
      this.#check()
    }
    this.#activities = [...this.#activities.filter(({ open }) => open), activity]
    for (const { inLastHooks } of this.#activities) for (const call of inLastHooks) this.#exempt.add(call)
    // The last in the queue end first, so that none moves up and is sent.
    const waited = this.#activities.flatMap(({ waited }) => [...waited])
    for (const { stop, failure, attempts } of waited.reverse()) {
      // Any other call has an attempt under way.
      if (failure || !attempts) stop.fire(new Stop('gave-up', failure ? undefined : new DrainError(), true))
    }
    return new Promise((resolve) => {
      this.#waiting.push({ activities: this.#activities, resolve })
      this.#check()
    })
  }

  #check(): void {
    const isSettled = (activity: Activity<HttpCall>): boolean =>
      activity.open <= this.#exempt.size &&
      activity.open === [...this.#exempt].filter(({ context }) => context.activity === activity).length
    this.#waiting = this.#waiting.filter(
      ({ activities, resolve }) => !activities.every(isSettled) || resolve(),
    )
  }
}

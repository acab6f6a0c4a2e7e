import { flag } from '@mulligan/core/internal'
import { stateOf } from '../../pipeline/feature-state.ts'
import type { Origin } from '../../pipeline/origin.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { queue } from '../../queue/admission.ts'
import type { Gate, GatedStage } from '../../queue/gate.ts'
import { queueOf } from '../../queue/queue.ts'

export interface WaitForOnlineOption {
  /**
   * While the runtime says that it is offline, attempts wait, the first included, and use no try. Signals and time limits
   * apply. Where the runtime cannot tell, it does nothing.
   * @default false
   * @example { waitForOnline: true }
   */
  waitForOnline?: boolean | undefined
}

/** Service workers get no `online` event, so a waiting attempt also looks this often, in milliseconds. */
const POLL = 1000

class OnlineGate implements Gate {
  readonly kind = 'waitForOnline'
  readonly #wake: () => void
  #waiting = 0

  constructor(origin: Origin) {
    this.#wake = () => queueOf(origin)?.wake(this)
  }

  wait(): number {
    return globalThis.navigator?.onLine === false ? POLL : 0
  }

  joined(): void {
    if (!this.#waiting++) globalThis.addEventListener?.('online', this.#wake)
  }

  left(): void {
    if (!--this.#waiting) globalThis.removeEventListener?.('online', this.#wake)
  }
}

const stage: GatedStage = {
  gates: [
    { beforeHooks: 'also', add: ({ call }, gates) => void gates.push(stateOf(call.origin, OnlineGate)) },
  ],
}

export const waitForOnline: Feature<{ waitForOnline: boolean }> = {
  name: 'waitForOnline',
  defaults: { waitForOnline: false },
  parsers: { waitForOnline: flag },
  requires: queue,
  stage: (settings) => (settings.waitForOnline ? stage : undefined),
}

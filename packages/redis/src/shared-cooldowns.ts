import { hostClock } from '@mulligan/core/internal'
import type { SharedCooldowns } from '@mulligan/http/internal'
import type { Follower, Holds } from './holds.ts'
import { cooldownMember } from './stored-format.ts'

/** Answers that arrive together ask for much the same wait. One that adds less than this is not sent. */
const NEWSWORTHY = 20

/** One origin's cooldowns, as the fleet sees them. */
export function sharedCooldowns(holds: Holds, local: Follower): SharedCooldowns {
  const { origin } = local
  return {
    announce(key, ms) {
      const member = cooldownMember(origin, key)
      if (hostClock() + ms > (holds.end(member, origin) ?? -Infinity) + NEWSWORTHY) holds.announce(member, ms)
      holds.follow(member, local)
    },
    until(key) {
      const now = hostClock()
      if (now >= holds.lastCooldown) return 0
      const member = cooldownMember(origin, key)
      const end = holds.end(member, origin) ?? 0
      if (end <= now) return 0
      holds.follow(member, local)
      return end
    },
  }
}

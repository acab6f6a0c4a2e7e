import { loopback } from './loopback.ts'
import { stubRaces } from './stub.ts'
import { waitingRaces } from './waiting.ts'

export const races = [loopback, stubRaces, waitingRaces].flat()

export { certificate } from './certificate.ts'
export {
  after,
  answer,
  cut,
  early,
  endless,
  goAway,
  goAwaySilently,
  gzipped,
  hangUp,
  heldUpload,
  json,
  readMore,
  redirect,
  refuseStream,
  reset,
  stall,
  stallBody,
  stallUpload,
  windDown,
} from './faults.ts'
export { patterned, type RangeOptions, ranged } from './ranges.ts'
export { FaultServer, type ServerOptions, startServer } from './server.ts'
export type { Fault, Seen, Step, Turn } from './turn.ts'

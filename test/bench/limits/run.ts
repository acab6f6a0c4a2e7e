import { cpus } from 'node:os'

const scenarios: Record<string, () => Promise<void>> = {
  batch: async () => (await import('./batch.ts')).batch(),
  middleware: async () => (await import('./batch.ts')).middleware(),
  nginx: async () => (await import('./declared.ts')).nginx(),
  windows: async () => (await import('./declared.ts')).windows(),
  auto: async () => (await import('./auto.ts')).auto(),
  fleet: async () => (await import('./fleet.ts')).fleet(),
  outages: async () => (await import('./fleet-outages.ts')).outages(),
  scale: async () => (await import('./scale.ts')).scale(),
}
const names = Object.keys(scenarios)
const asked = process.argv.slice(2)
const unknown = asked.filter((name) => !names.includes(name))
if (unknown.length) {
  console.error(`Unknown scenario: ${unknown.join(', ')}. Choose from: ${names.join(', ')}.`)
  process.exit(2)
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`)
for (const name of asked.length ? asked : names) {
  console.log()
  await scenarios[name]()
}

// Writes policy.schema.json from the parsers of the options, and the comments on their types.
// `npm run api:update` runs it.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { policySchema } from './schema.ts'

const file = fileURLToPath(new URL('../policy.schema.json', import.meta.url))
writeFileSync(file, JSON.stringify(policySchema()))
execFileSync('biome', ['format', '--write', file], { shell: process.platform === 'win32' })

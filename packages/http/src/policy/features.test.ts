import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import * as optional from '../features.ts'
import { Kernel } from '../routing/kernel.ts'
import { BASE_FEATURES } from './base-features.ts'
import { FEATURES, fullKernel } from './features.ts'
import { liteRouterOf } from './lite.ts'

const options = Object.keys(fullKernel.parsers)

it('exports each optional feature from features.ts, under its own name', () => {
  const features = FEATURES.filter((feature) => !BASE_FEATURES.includes(feature))
  expect({ ...optional }).toEqual(Object.fromEntries(features.map((feature) => [feature.name, feature])))
})

it.each(options.filter((name) => !(name in new Kernel(BASE_FEATURES).defaults)))(
  'names the import for %s in a lite build, by FEATURE_NAMES',
  (name) => {
    expect(() => liteRouterOf({ [name]: 1 })).toThrow("from 'mulligan/features'")
  },
)

it('has every option in docs/options.md', () => {
  const page = readFileSync(new URL('../../../../docs/options.md', import.meta.url), 'utf8')
  expect(options.filter((name) => !new RegExp(`\`${name}\\b`).test(page))).toEqual([])
})

import { expect, test } from 'vitest'
import { packages, read } from './workspace.ts'

const manifest = JSON.parse(read('package.json'))

test('the lockfile names no registry, so that it installs from any', () => {
  const resolutions = read('pnpm-lock.yaml').match(/^ +resolution:.*/gm) ?? []
  expect(resolutions.length).toBeGreaterThan(0)
  expect(resolutions.filter((line) => !/^ +resolution: \{integrity: [^\s,]+\}$/.test(line))).toEqual([])
})

test('mulligan brings no dependency with it, and all of its peers are optional', () => {
  expect(manifest.dependencies).toBeUndefined()
  for (const peer of Object.keys(manifest.peerDependencies)) {
    expect(manifest.peerDependenciesMeta[peer], peer).toEqual({ optional: true })
  }
})

// A range would refuse the install to a project that holds an old client and wants another adapter.
test('mulligan accepts any version of its peers', () => {
  expect(new Set(Object.values(manifest.peerDependencies))).toEqual(new Set(['*']))
})

test.each(packages)(
  '@mulligan/%s has no dependency, and the version, engines and peers of mulligan',
  (name) => {
    const {
      version,
      engines,
      dependencies,
      peerDependencies = {},
    } = JSON.parse(read('packages', name, 'package.json'))
    expect(dependencies).toBeUndefined()
    expect(manifest).toMatchObject({ version, engines })
    for (const peer of Object.keys(peerDependencies)) expect(manifest.peerDependencies).toHaveProperty([peer])
  },
)

test.each(['.', ...packages.map((name) => `packages/${name}`)])(
  'the package in %s has no script that npm would ask its users to approve',
  (folder) => {
    const names = Object.keys(JSON.parse(read(folder, 'package.json')).scripts)
    expect(names.filter((name) => /^((pre|post)?install|prepare)$/.test(name))).toEqual([])
  },
)

// Metro is often given the `browser` condition too, and that build lacks what React Native needs.
test.each(['.', ...packages.map((name) => `packages/${name}`)])(
  'the package in %s gives React Native the whole build of every entry',
  (folder) => {
    const entries: { import?: Record<string, string> }[] = Object.values(
      JSON.parse(read(folder, 'package.json')).exports,
    )
    const targets = entries.map((entry) => entry.import).filter(Boolean)
    const pick = (names: RegExp) =>
      targets.map((each) => each[Object.keys(each).find((key) => names.test(key))])
    expect(pick(/^(react-native|browser|default)$/)).toEqual(pick(/^default$/))
  },
)

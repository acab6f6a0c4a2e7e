import { readdirSync, readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { CHECK } from './check-script.ts'

it('tries every command that a script calls', () => {
  const called = readdirSync(import.meta.dirname).flatMap((file) =>
    [...readFileSync(`${import.meta.dirname}/${file}`, 'utf8').matchAll(/redis\.call\(('\w+')/g)].map(
      ([, name]) => name,
    ),
  )
  expect(called).toContain("'HSET'")
  expect(called.filter((name) => !CHECK.source.includes(name))).toEqual([])
})

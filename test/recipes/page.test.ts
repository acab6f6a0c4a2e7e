import { expect, test } from 'vitest'
import { filesIn, read } from '../packaging/workspace.ts'
import { page, pages, samplesIn } from './page.ts'

const [contents] = page.split(/^## /m)
const recipesIn = (text: string) =>
  text
    .split(/^## /m)
    .slice(1)
    .map((section) => ({ heading: section.split('\n')[0], samples: samplesIn(section) }))

const tests = [...filesIn('test/recipes'), ...filesIn('test/stacks')]
  .filter((file) => file.endsWith('.test.ts'))
  .map((file) => read(file))
const lifted = [
  ...tests.join('\n').matchAll(/\b(?:sample|loadSample|saveSamples)\((\[.*?\]|'.*?')/g),
].flatMap(([, names]) => names.match(/[\w.-]+/g))

test.each(pages.flatMap(recipesIn))('$heading has code, and a test runs all of it', ({ samples }) => {
  expect(samples).not.toEqual([])
  for (const { name } of samples) expect(lifted).toContain(name)
})

test('no two samples have one name, so that a test cannot run the wrong one', () => {
  const names = pages.flatMap(samplesIn).map(({ name }) => name)
  expect(names).toEqual([...new Set(names)])
})

test('the list at the top leads to every recipe, in order', () => {
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w ]/g, '')
      .replaceAll(' ', '-')
  const links = [...contents.matchAll(/\]\(#(.*?)\)/g)].map(([, anchor]) => anchor)
  expect(links).toEqual(recipesIn(page).map(({ heading }) => anchorOf(heading)))
})

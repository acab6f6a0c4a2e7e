import { expect, it } from 'vitest'
import { PriorityQueue, QueueItem } from './priority-queue.ts'

const itemOf = (rank: number) => Object.assign(new QueueItem(), { rank })
type Item = ReturnType<typeof itemOf>

it('always has the lowest item first, as items come in any order and leave from anywhere', () => {
  let seed = 1
  const below = (limit: number) => {
    seed = (seed * 48_271) % 2_147_483_647
    return seed % limit
  }
  const queue = new PriorityQueue<Item>((a, b) => a.rank < b.rank)
  const items: Item[] = []
  const left: Item[] = []
  for (let step = 0; step < 3000; step++) {
    if (items.length && below(100) < 48) {
      const [item] = items.splice(below(2) ? items.indexOf(queue.first) : below(items.length), 1)
      queue.remove(item)
      left.push(item)
    } else {
      const item = (!below(4) && left.pop()) || itemOf(step - below(2) * below(100))
      queue.add(item)
      items.push(item)
    }
    expect([queue.first?.rank ?? Infinity, queue.size]).toEqual([
      Math.min(...items.map(({ rank }) => rank)),
      items.length,
    ])
  }
})

it('makes one comparison for each of 100,000 items that come in order', () => {
  let comparisons = 0
  const queue = new PriorityQueue<Item>((a, b) => ++comparisons > 0 && a.rank < b.rank)
  for (let rank = 0; rank < 100_000; rank++) queue.add(itemOf(rank))
  while (queue.first) queue.remove(queue.first)
  expect(comparisons).toBe(99_999)
})

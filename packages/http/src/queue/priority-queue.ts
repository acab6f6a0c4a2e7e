import { Heap, type HeapItem } from './heap.ts'

/** The `index` of an item that is in the list, and not in the heap. */
const LISTED = -1

/** An item knows its place, so that it can leave from anywhere. It is in one queue at a time. */
export class QueueItem implements HeapItem {
  index = 0
  previous: QueueItem | undefined = undefined
  next: QueueItem | undefined = undefined
}

/** Items that come in order stand in a list, and cost constant time. Only those that jump ahead go into a heap. */
export class PriorityQueue<Item extends QueueItem> {
  first: Item | undefined = undefined
  size = 0
  readonly #isBefore: (a: Item, b: Item) => boolean
  #head: Item | undefined
  #tail: Item | undefined
  #heap: Heap<Item> | undefined

  constructor(isBefore: (a: Item, b: Item) => boolean) {
    this.#isBefore = isBefore
  }

  add(item: Item): void {
    const tail = this.#tail
    if (tail && this.#isBefore(item, tail)) {
      this.#heap ??= new Heap(this.#isBefore)
      this.#heap.add(item)
    } else {
      item.index = LISTED
      item.previous = tail
      if (tail) tail.next = item
      else this.#head = item
      this.#tail = item
    }
    this.size++
    this.#findFirst()
  }

  remove(item: Item): void {
    const { previous, next } = item
    if (item.index === LISTED) {
      if (previous) previous.next = next
      else this.#head = next as Item | undefined
      if (next) next.previous = previous
      else this.#tail = previous as Item | undefined
      item.previous = item.next = undefined
    } else this.#heap?.remove(item)
    this.size--
    this.#findFirst()
  }

  #findFirst(): void {
    const top = this.#heap?.items[0]
    this.first = top && (!this.#head || this.#isBefore(top, this.#head)) ? top : this.#head
  }
}

/** An item knows its place, so that it can leave from anywhere. It is in one heap at a time. */
export interface HeapItem {
  index: number
}

/** A binary heap. */
export class Heap<Item extends HeapItem> {
  readonly items: Item[] = []
  readonly #isBefore: (a: Item, b: Item) => boolean

  constructor(isBefore: (a: Item, b: Item) => boolean) {
    this.#isBefore = isBefore
  }

  add(item: Item): void {
    this.#place(item, this.items.length)
  }

  remove(item: Item): void {
    const last = this.items.pop() as Item
    if (last !== item) this.#place(last, item.index)
  }

  /** Puts an item into the gap at `start`, or as far above or below it as it belongs. */
  #place(item: Item, start: number): void {
    const { items } = this
    let at = start
    for (;;) {
      let next = (at - 1) >> 1
      if (!at || !this.#isBefore(item, items[next] as Item)) {
        next = 2 * at + 1
        const [left, right] = [items[next], items[next + 1]]
        if (right && this.#isBefore(right, left as Item)) next++
        if (!left || !this.#isBefore(items[next] as Item, item)) break
      }
      const other = items[next] as Item
      items[at] = other
      other.index = at
      at = next
    }
    items[at] = item
    item.index = at
  }
}

/** Sets an entry and makes it the newest. Past `cap` entries, the one that was set longest ago is dropped. */
export function put<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, cap: number): void {
  map.delete(key)
  map.set(key, value)
  if (map.size > cap) map.delete(map.keys().next().value as Key)
}

/** Removes the oldest `count` entries, and gives them. */
export function takeOldest<Key, Value>(map: Map<Key, Value>, count: number): [Key, Value][] {
  const taken: [Key, Value][] = []
  for (const entry of map) {
    map.delete(entry[0])
    if (taken.push(entry) === count) break
  }
  return taken
}

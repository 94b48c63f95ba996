// Groups values by key.

/** Appends `value` to the list for `key`, and creates that list if the map has none. */
export function addTo<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: NoInfer<Value>): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

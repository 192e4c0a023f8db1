// Small functions on arrays.

/* exported distinct, extent, groupBy, indices, sampleEvenly */

/** Returns [0, 1, ..., count - 1]. */
const indices = (count) => Array.from({ length: count }, (_, i) => i);

const distinct = (values) => [...new Set(values)];

/** Returns a Map from each key to the items that have it, in their order. */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/** Returns the minimum and the maximum of the accepted values in all the arrays, or [Infinity, -Infinity] if none. */
function extent(arrays, accept = Number.isFinite) {
  let low = Infinity;
  let high = -Infinity;
  for (const values of arrays) {
    for (const value of values) {
      if (accept(value)) {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
  }
  return [low, high];
}

/** Returns at most `maxCount` items, evenly spaced from the first to the last. */
function sampleEvenly(items, maxCount) {
  const count = Math.min(items.length, Math.max(1, maxCount));
  return indices(count).map((i) => items[Math.round(((items.length - 1) * i) / Math.max(1, count - 1))]);
}

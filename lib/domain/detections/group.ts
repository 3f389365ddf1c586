/** The rows that share each key, in their order. `rows` is a list of rows, or a count for all of them. */
export function groupRows(
  rows: number | readonly number[],
  keyOf: (row: number) => number,
): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  const count = typeof rows === 'number' ? rows : rows.length;
  let lastKey = NaN;
  let group: number[] = [];
  for (let index = 0; index < count; index++) {
    const row = typeof rows === 'number' ? index : rows[index];
    const key = keyOf(row);
    // Neighbouring rows mostly share their key, which spares the look-up.
    if (key !== lastKey) {
      const found = groups.get(key);
      group = found ?? [];
      if (!found) groups.set(key, group);
      lastKey = key;
    }
    group.push(row);
  }
  return groups;
}

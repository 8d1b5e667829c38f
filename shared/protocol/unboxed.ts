/**
 * An equal copy of plain data, in which whatever was shared is still shared. A value that comes from another thread or
 * from the store has every number of its lists as an object of its own. Those are slow to read and to collect, which
 * matters for the series of a case, since each iteration reads them all.
 */
export function unboxed<Value>(value: Value, known = new Map<unknown, unknown>()): Value {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (!known.has(value)) {
    const copy = (member: unknown) => unboxed(member, known);
    known.set(
      value,
      Array.isArray(value)
        ? listOf(value, copy)
        : Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copy(member)])),
    );
  }
  return known.get(value) as Value;
}

function listOf(list: unknown[], copy: (member: unknown) => unknown): unknown[] {
  if (typeof list[0] !== 'number' || list.some((member) => typeof member !== 'number')) return list.map(copy);
  const numbers: number[] = [];
  for (const member of list) numbers.push(member as number);
  return numbers;
}

import { checkItem } from '../../../shared/protocol/check.ts';
import { seeded } from '../grid/build.ts';
import { run } from './engine.ts';

const LIAR = 0;
const ITEMS = ['opening', 'screening', 'report', 'publication'] as const;

/** A copy with one part, picked at random, changed to another value of its type. Also says which. */
function garbled(value, random, path = '') {
  const pick = (choices) => choices[random.int(0, choices.length)];
  const changed = (choices) => {
    const at = random.int(0, choices.length);
    return { value: choices[at], path: `${path} (${at})` };
  };
  if (typeof value === 'number') return changed([0, value + 1, -value, value + 1000, 1e15]);
  if (typeof value === 'boolean') return changed([!value]);
  if (value instanceof Float64Array) {
    const mapped = [() => 0, (x) => -x, () => 1e18, (x, i) => (i % 2 ? 1e9 : x), () => 1e-300].map((to) =>
      value.map(to),
    );
    return changed([...mapped, value.slice(1), Float64Array.of(...value, 1)]);
  }
  if (typeof value !== 'object') return changed([value]);
  if (Array.isArray(value) && (value.length === 0 || random() < 0.2))
    return changed([[], value.slice(1), [...value, ...value], value.toReversed()]);
  const key = pick(Object.keys(value));
  const part =
    random() < 0.05
      ? { value: undefined, path: `${path}.${key} (gone)` }
      : garbled(value[key], random, `${path}.${key}`);
  return {
    value: Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: part.value }),
    path: part.path,
  };
}

/**
 * A run in which one region garbles one kind of item now and then, as far as `checkItem` lets it. Gives its lies,
 * any error, and whether the coordinator reached a decision.
 */
export async function runWithLiar({ grid, partition }, seed) {
  const random = seeded(seed);
  const name = ITEMS[seed % ITEMS.length];
  const lies: string[] = [];
  const seen = Object.create(null);
  const observe = ({ key, value, written }) => {
    if (written) seen[key.name] = value;
    if (!written || key.name !== name || key.region !== LIAR || (name !== 'opening' && random() < 0.7)) return;
    const lie = garbled(value, random, name);
    if (checkItem(name, lie.value, LIAR, seen.terms) !== undefined) return;
    lies.push(lie.path);
    Object.assign(value, lie.value);
  };
  const error = await run(grid, { partition, timeLimitSeconds: 4, searchGap: 0.1, replay: { observe } }).then(
    () => undefined,
    (thrown) => thrown,
  );
  return { lies, error, isDecided: seen.decision !== undefined };
}

import { expect } from 'vitest';

/** Why a plan is stale is worded anew at each reading, so only that there is a reason is pinned. */
function unworded(value) {
  if (Array.isArray(value)) return value.map(unworded);
  if (typeof value !== 'object' || value === null) return value;
  // A cancelled run's progress lies only in the working items, which expire after a day.
  const passing = value.status === 'cancelled' ? ['now', 'regions', 'residualMw', 'seconds'] : ['now'];
  const lasting = Object.entries(value).filter(([key]) => !passing.includes(key));
  return Object.fromEntries(
    lasting.map(([key, entry]) => [
      key,
      key === 'staleBecause' ? entry.map(() => expect.any(String)) : unworded(entry),
    ]),
  );
}

/** The API still answers on this path with all that it did. */
export async function expectAnswer(user, path, answer) {
  expect(await user.ok('GET', path), path).toMatchObject(unworded(answer));
}

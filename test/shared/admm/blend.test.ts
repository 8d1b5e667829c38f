import { range, sum } from 'd3-array';
import { expect, it } from 'vitest';
import { blend } from '../../../shared/admm/blend.ts';
import { dot } from '../../../shared/admm/vectors.ts';
import { seededRandom } from '../../../shared/random.ts';

it('finds the nearest point of a triangle', () => {
  const corners = [
    [0, 0],
    [4, 0],
    [0, 4],
  ].map((point, at) => ({ vector: Float64Array.from(point), cost: 0, group: 0, share: Number(at === 0) }));
  const left = blend(corners, Float64Array.of(4, 2), Float64Array.of(-9, -9), Float64Array.of(9, 9));
  // That is (3, 1), on the long side.
  for (const entry of left) expect(entry).toBeCloseTo(1, 9);
  expect(corners.map(({ share }) => share.toFixed(6))).toEqual(['0.000000', '0.750000', '0.250000']);
});

it.each(range(20))('meets the conditions for an optimum, on seed %i', (seed) => {
  const random = seededRandom(seed);
  const vector = () => Float64Array.from(range(5), () => 4 * random() - 2);
  const ingredients = range(20).map((at) => ({
    vector: vector(),
    cost: random(),
    group: at % 3,
    share: Number(at < 3),
  }));
  ingredients.push({ ...ingredients[4], share: 0 });
  const target = vector().map((entry) => 4 * entry);
  const [least, most] = [Float64Array.of(-Infinity, -1, 0, -0.5, -9), Float64Array.of(Infinity, 0, 9, 0.5, 1)];
  const left = blend(ingredients, target, least, most);
  target.forEach((wanted, i) => {
    const rest = wanted - sum(ingredients, ({ vector, share }) => share * vector[i]);
    expect(left[i]).toBeCloseTo(Math.min(Math.max(rest, least[i]), most[i]), 9);
  });
  const slopeOf = ({ vector, cost }) => cost - dot(vector, left);
  for (const group of [0, 1, 2]) {
    const members = ingredients.filter((ingredient) => ingredient.group === group);
    const lowest = Math.min(...members.map(slopeOf));
    expect(sum(members, ({ share }) => share)).toBeCloseTo(1, 9);
    for (const member of members) {
      expect(member.share).toBeGreaterThanOrEqual(0);
      expect(member.share * (slopeOf(member) - lowest)).toBeCloseTo(0, 6);
    }
  }
});

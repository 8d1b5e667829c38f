import { greatest, max, mean, range, sum } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { Unavailable } from '../data.ts';
import { asPercent, asRatio, type Context, type Part, shown } from '../part.ts';

/** Any range of seeds is a row, such as `small:100-119`. */
export const small: Part = {
  title: 'Small, lumpy grids by seed, each in its own areas',
  headings: [
    ...['seeds', 'worst above the optimum', 'its seed', 'mean above', 'worst price error'],
    ...['total time', "peer's", 'time over peer'],
  ],
  items: () => ['0-99'],
  async measure(seeds, context) {
    const [first, last = first] = seeds.split('-').map(Number);
    if (!(first <= last)) throw new Error('give a seed, or a range such as 0-19');
    const grids = range(first, last + 1).map((seed) => measureGrid(seed, context));
    const worst = greatest(grids, ({ above }) => above);
    const [seconds, peerSeconds] = [sum(grids, (grid) => grid.seconds), sum(grids, (grid) => grid.peerSeconds)];
    return [
      shown(worst?.above, asPercent),
      shown(worst?.seed, String),
      shown(mean(grids.map(({ above }) => above)), asPercent),
      shown(max(grids.map(({ priceError }) => priceError)), asPercent),
      duration(seconds),
      duration(peerSeconds),
      asRatio(seconds / peerSeconds),
    ];
  },
};

/** The peer solves to 0.01%, with spilling, so that it gives the optimum too. */
function measureGrid(seed: number, { processes, judge }: Context) {
  const path = judge.smallGrid(seed);
  const peer = judge.peer(path, { gap: 1e-4, spill: true });
  if (!peer) throw new Unavailable('the optimum comes from the peer');
  const run = processes.solve('solve', path, '--regions', 'areas');
  judge.check(path, run);
  return {
    seed,
    above: run.result.Summary.cost / peer.cost - 1,
    priceError: judge.priceError(path, run),
    seconds: run.seconds,
    peerSeconds: peer.seconds,
  };
}

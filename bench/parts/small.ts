import { greatest, max, mean, sum } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { Unavailable } from '../data.ts';
import { asPercent, asRatio, type Context, type Part, seedsIn, shown } from '../part.ts';

/** Any range of seeds is a row, such as `small:100-119`. */
export const small: Part = {
  title: 'Small, lumpy grids by seed, each in its own areas',
  headings: [
    ...['seeds', 'worst above the optimum', 'its seed', 'mean above', 'worst price error'],
    ...['total time', "peer's", 'time over peer'],
  ],
  items: () => ['0-99'],
  async measure(seeds, context) {
    const grids = seedsIn(seeds).map((seed) => measureGrid(seed, context));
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

/** These are hard for the peer too. It solves them to 0.05%, so a cost may lie a little below its. */
export const utility: Part = {
  title: "Small grids with the rules of a utility's day, beside the peer's best schedule",
  headings: [
    'seeds',
    'in one region: worst above',
    'mean time',
    'in areas: mean above',
    'worst above',
    'mean time',
    "peer's mean time",
  ],
  items: () => ['0-19'],
  async measure(seeds, { processes, judge }) {
    const grids = seedsIn(seeds).map((seed) => {
      const path = judge.smallGrid(seed, '--utility');
      const peer = judge.peer(path, { gap: 5e-4, spill: true });
      if (!peer) throw new Unavailable('the optimum comes from the peer');
      const [one, areas] = ['1', 'areas'].map((regions) => {
        const run = processes.solve('solve', path, '--regions', regions);
        judge.check(path, run);
        return { above: run.result.Summary.cost / peer.cost - 1, seconds: run.seconds };
      });
      return { one, areas, peer };
    });
    return [
      shown(
        max(grids, ({ one }) => one.above),
        asPercent,
      ),
      shown(
        mean(grids, ({ one }) => one.seconds),
        duration,
      ),
      shown(
        mean(grids, ({ areas }) => areas.above),
        asPercent,
      ),
      shown(
        max(grids, ({ areas }) => areas.above),
        asPercent,
      ),
      shown(
        mean(grids, ({ areas }) => areas.seconds),
        duration,
      ),
      shown(
        mean(grids, ({ peer }) => peer.seconds),
        duration,
      ),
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

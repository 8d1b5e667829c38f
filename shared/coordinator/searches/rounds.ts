import { TUNING } from '../../admm/tuning.ts';
import { clamp } from '../../admm/vectors.ts';
import type { Command } from '../../protocol/orders.ts';
import { pricedConstraints } from '../constraint-builder.ts';
import { localCouplingOf } from '../coupling.ts';
import { drawEpoch } from '../draw.ts';
import { newPass } from '../ledger.ts';
import type { Readings, Tick } from '../tick.ts';
import { inRandomOrder } from '../waves.ts';
import { cooled } from './repairs.ts';
import type { Search } from './search.ts';

/** After the sweeps: all regions are relaxed for the first time, which gives a tighter bound, and then decide in waves. */
export const relaxation: Search<Readings> = {
  name: 'relaxation',
  isDue: ({ ledger }) => ledger.pass.opening === 'sweeps',
  async call(tick, readings) {
    const { ledger, regions } = tick;
    ledger.pass = newPass(ledger.pass.number + 1, { opening: 'first relaxation' });
    ledger.orders.commands = regions.map(() => ({ kind: 'relax' }));
    await restartAt(tick, readings, true);
  },
};

/** Some regions are relaxed again, and decide anew, while the others go back to the best schedule. */
export const round: Search<Readings> = {
  name: 'round',
  isDue: hasRounds,
  call: (tick, readings) => startRound(tick, readings, false),
};

/** A round in which one region holds a unit to the opposite of the best schedule: see `region/reversal.ts`. */
export const reversal: Search<Readings> = {
  name: 'reversal',
  isDue: (tick) => hasRounds(tick) && !!tick.ledger.best?.valid && !localCouplingOf(tick.terms),
  call: (tick, readings) => startRound(tick, readings, true),
};

/** A wider gap allows more rounds without a gain. One is enough among many regions, and trials do better than any. */
function hasRounds({ ledger: { best, search, pass }, gap, size, terms }: Tick): boolean {
  if (best?.valid && size.suitsTrials && !localCouplingOf(terms)) return false;
  const most = best?.valid && (size.suitsTrials || size.hasManyRegions) ? 1 : TUNING.mostIdleRounds;
  const patience = clamp(Math.floor(gap / TUNING.gapPerIdleRound), 1, most);
  return search.trials.count === 0 && search.idlePasses < patience && pass.number + 1 < TUNING.mostRounds;
}

/** Where the regions cannot relax again, just one decides anew, as in a repair. */
async function startRound(tick: Tick, readings: Readings, reverses: boolean): Promise<void> {
  const { ledger, regions, terms } = tick;
  const { orders, best } = ledger;
  const number = ledger.pass.number + 1;
  ledger.pass = newPass(number);
  const inTurn = (values: number[]) => values[(number - 1) % values.length];
  const relaxes = !localCouplingOf(terms);
  const share = best?.valid ? inTurn(TUNING.roundShares) : 1;
  const region = number % regions.length;
  const freed = relaxes ? inRandomOrder(tick).slice(0, Math.ceil(share * regions.length)) : [region];
  const free: Command = relaxes ? { kind: 'relax' } : { kind: 'commit', id: orders.version };
  orders.commands = regions.map((r) => (freed.includes(r) ? free : { kind: 'recall', id: orders.version }));
  if (reverses) [orders.reversal, orders.commands[region]] = [{ region, id: orders.version }, free];
  orders.softness = inTurn(TUNING.roundSoftness);
  await restartAt(tick, readings, relaxes);
}

async function restartAt(tick: Tick, readings: Readings, relaxes: boolean): Promise<void> {
  tick.advance({ kind: 'round', relaxes });
  const restart = () => true;
  await drawEpoch(tick, readings, { constraints: await cooled(tick, pricedConstraints(tick.epoch), restart), restart });
}

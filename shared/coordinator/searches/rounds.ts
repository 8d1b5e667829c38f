import { TUNING } from '../../admm/tuning.ts';
import type { Command } from '../../protocol/orders.ts';
import { pricedConstraints } from '../constraint-builder.ts';
import { localCouplingOf } from '../coupling.ts';
import { drawEpoch } from '../draw.ts';
import { newPass } from '../ledger.ts';
import type { Readings, Tick } from '../tick.ts';
import { inRandomOrder } from '../waves.ts';
import { cooled } from './repairs.ts';
import type { Search } from './search.ts';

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

/** A wider gap allows more rounds without a gain. One is enough where trials follow, or among many regions. */
function hasRounds({ ledger: { best, search, pass }, gap, size }: Tick): boolean {
  const isBrief = best?.valid && (size.suitsTrials || size.hasManyRegions);
  const patience = Math.min(Math.max(Math.floor(gap / TUNING.gapPerIdleRound), 1), isBrief ? 1 : TUNING.mostIdleRounds);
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
  tick.advance({ kind: 'round', relaxes });
  const restart = () => true;
  await drawEpoch(tick, readings, { constraints: await cooled(tick, pricedConstraints(tick.epoch), restart), restart });
}

import { InputError } from '../errors.ts';
import { quote } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { amendCase } from '../grid/amend.ts';
import type { OwnGrid, PublicGrid } from '../grid/public-grid.ts';
import { tiesOf } from '../grid/public-grid.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Amendments, Settings } from '../grid/solution.ts';
import { rejectInfeasibleParty } from '../model/diagnosis.ts';
import { buildProblem, outageOf } from '../operations/problem.ts';
import { aloneCase } from './party-file.ts';

/**
 * Takes a party's own units and lines out for the whole horizon, and softens the local reserves that this makes
 * impossible. Own rules that cannot hold are refused here, where naming a unit tells nobody else.
 */
export function amendParty(
  shared: PublicGrid,
  own: OwnGrid,
  out: readonly string[],
  settings: Settings,
): { own: OwnGrid; amendments: Amendments } {
  const outages = [...new Set(out)].map((name) => ({
    ...ownOutage(shared, own, name),
    fromStep: 0,
    untilStep: horizonOf(own.grid),
  }));
  const alone = buildProblem(aloneCase(own), { partition: [], settings, outages });
  rejectInfeasibleParty(alone.grid);
  const isLocal = (name: string) => !shared.grid.reserves.some((reserve) => reserve.name === name);
  const amendments = {
    ...alone.amendments,
    outages,
    softenedReserves: alone.amendments?.softenedReserves.filter(isLocal) ?? [],
  };
  return { own: { ...own, grid: amendCase(own.grid, amendments, settings.contingencies) }, amendments };
}

function ownOutage(shared: PublicGrid, own: OwnGrid, name: string) {
  try {
    return outageOf(own.grid, name);
  } catch (error) {
    if (NameIndex.of('tie', tiesOf(shared.grid)).find(name) === undefined) throw error;
    throw new InputError(`outage: ${quote(name)} is a tie, whose outage is public; the coordinator takes it out`);
  }
}

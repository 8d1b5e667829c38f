import { InputError } from '../errors.ts';
import { quote, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { outageCandidates } from '../grid/amend.ts';
import type { Case } from '../grid/case.ts';
import { RESOURCES, type ResourceKey } from '../resources/list.ts';
import type { Forecast } from './forecast.ts';
import type { Outage } from './outage.ts';
import type { Plan } from './plan-types.ts';
import { QUANTITY } from './quantities.ts';

/** Pairs of an old name and a new one, for units and lines. */
export type Renaming = readonly (readonly [from: string, to: string])[];

const renamer = (renaming: Renaming) => {
  const names = new Map(renaming);
  return (name: string) => names.get(name) ?? name;
};

/** The pairs as the two cases spell them. Each old name must be the old case's, and each new one the new case's. */
export function checkedRenaming(given: Renaming, oldCase: Case, newCase: Case): Renaming {
  const spelling = (grid: Case) => {
    const elements = [...outageCandidates(grid, 'generator'), ...outageCandidates(grid, 'line')];
    const known = NameIndex.of('unit or line', elements);
    return (name: string) => known.names[known.indexOf(name)];
  };
  const [asOld, asNew] = [spelling(oldCase), spelling(newCase)];
  const renaming = given.map(
    ([from, to]) =>
      [
        within('renamed: the stored case', () => asOld(from)),
        within('renamed: the new case', () => asNew(to)),
      ] as const,
  );
  const twice = renaming.find(([, to], at) => renaming.findIndex(([, other]) => other === to) < at);
  if (twice) throw new InputError(`renamed: two names go to ${quote(twice[1])}`);
  return renaming;
}

/** The effect of `first` and then `second`. */
export function chained(first: Renaming, second: Renaming): Renaming {
  const given = new Set(first.map(([, to]) => to));
  return [
    ...second.filter(([from]) => !given.has(from)),
    ...first.map(([from, to]) => [from, renamer(second)(to)] as const),
  ];
}

export function renamedOutage(outage: Outage, renaming: Renaming): Outage {
  const rename = renamer(renaming);
  return { ...outage, generators: outage.generators.map(rename), lines: outage.lines.map(rename) };
}

export function renamedForecast(forecast: Forecast, renaming: Renaming): Forecast {
  const rename = renamer(renaming);
  const ofUnit = ({ quantity }: Forecast['series'][number]) =>
    RESOURCES.some(({ list }) => list === QUANTITY[quantity].list);
  const renamed = <Holder extends Pick<Forecast, 'series'>>(holder: Holder): Holder => ({
    ...holder,
    series: holder.series.map((one) => (ofUnit(one) ? { ...one, name: rename(one.name) } : one)),
  });
  return {
    ...renamed(forecast),
    ...(forecast.scenarios && { scenarios: forecast.scenarios.map(renamed) }),
    measured: forecast.measured.map((one) => ({ ...one, name: rename(one.name) })),
  };
}

/** What the next plan takes its units' state from, and is compared with. */
const UNIT_TABLES = RESOURCES.flatMap(({ decisions, derived }) =>
  [...decisions, ...derived].map(({ key }) => key as ResourceKey),
);

export function renamedPlan(plan: Plan, renaming: Renaming): Plan {
  const rename = renamer(renaming);
  const named = <T extends { name: string }>(units: T[]) => units.map((unit) => ({ ...unit, name: rename(unit.name) }));
  const renamed = {
    ...plan,
    initialState: {
      ...plan.initialState,
      generators: named(plan.initialState.generators),
      storage: named(plan.initialState.storage),
    },
  };
  // A plan of an earlier release lacks some.
  for (const key of UNIT_TABLES.filter((one) => one in plan)) {
    renamed[key] = Object.fromEntries(Object.entries(plan[key]).map(([name, row]) => [rename(name), row]));
  }
  return renamed;
}

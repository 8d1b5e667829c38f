import { max } from 'd3-array';
import type { PoolStatus } from '../../shared/api/pool-status.ts';
import { figure, percent, span } from '../../shared/report/format.ts';

type PoolPlan = NonNullable<PoolStatus['plan']>;
type Tie = PoolPlan['ties'][number];

const PRESENCE: Record<PoolStatus['parties'][number]['presence'], string> = {
  present: 'present',
  awaited: 'awaited',
  absent: 'absent',
  unknown: 'no run yet',
};

/** A pool's status as rows of text, the same in the commands and the console. */
export function partyRows({ parties, plan }: PoolStatus): string[][] {
  return parties.map(({ name, presence, iterations }) => [
    name,
    PRESENCE[presence] + (plan?.held.includes(name) ? '; the plan holds it to its earlier tie flows' : ''),
    figure(iterations),
  ]);
}

/** Its largest flow as a share of its limit, if it has one. */
const loadingOf = ({ flowMw, limitMw }: Tie): number | undefined =>
  max(flowMw, (mw, step) => (limitMw[step] ? Math.abs(mw) / limitMw[step] : undefined));

/** The most loaded first. */
export const tiesOf = ({ ties }: PoolPlan): Tie[] => ties.toSorted((a, b) => (loadingOf(b) ?? 0) - (loadingOf(a) ?? 0));

export const endsOf = ({ source, target }: Tie): string =>
  `${source.party} ${source.bus} → ${target.party} ${target.bus}`;

export function peakOf(tie: Tie): string {
  const loading = loadingOf(tie);
  return loading === undefined ? 'no limit' : percent(loading, 0);
}

export function tieRows(plan: PoolPlan): string[][] {
  return tiesOf(plan).map((tie) => [tie.name, endsOf(tie), `${span(tie.flowMw)} MW`, peakOf(tie)]);
}

export function priceRows({ prices }: PoolPlan): string[][] {
  return prices.map(({ party, bus, perMwh }) => [`${party} ${bus}`, `${span(perMwh, 2)} $/MWh`]);
}

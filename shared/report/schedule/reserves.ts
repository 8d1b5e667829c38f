import { max, min } from 'd3-array';
import { TOLERANCE_MW } from '../../verify/violation.ts';
import { amount, counted, figure } from '../format.ts';
import type { Content } from '../page/html.ts';
import { legend, panel, panels, remark, section, table } from '../page/parts.ts';
import { stepChart, totalByStep } from '../page/steps.ts';
import { COLORS } from '../page/style.ts';
import type { Subject } from './subject.ts';

const MOST_DRAWN = 12;
const MOST_LISTED = 50;
const HELD = { label: 'Held', color: COLORS.green };
const SHORT = { label: 'Short', color: COLORS.vermilion };
const NEEDED = { label: 'Needed', color: COLORS.ink };

export function reservesSection(subject: Subject): Content {
  const reserves = reservesOf(subject);
  if (reserves.length === 0) return undefined;
  const small = reserves.length > 1;
  const key = legend([HELD, ...(reserves[0].worstMw > 0 ? [SHORT] : []), NEEDED]);
  const charts = reserves.slice(0, MOST_DRAWN).map(({ name, neededMw, heldMw, shortMw }) =>
    panel(
      name,
      !small && key,
      stepChart('A reserve held against its need', subject.clock, {
        quantity: 'Reserve (MW)',
        areas: [
          { ...HELD, values: heldMw },
          { ...SHORT, values: shortMw },
        ],
        lines: [{ ...NEEDED, values: neededMw }],
        small,
      }),
    ),
  );
  const rows = reserves
    .slice(0, MOST_LISTED)
    .map(({ name, neededMw, heldMw, worstMw }) => [
      name,
      span(neededMw),
      span(heldMw),
      worstMw > 0 ? amount(worstMw) : '–',
    ]);
  const totals = panel('Held against need', table([['Reserve', 'Needed (MW)', 'Held (MW)', 'Short (MW)'], ...rows]));
  return section(
    'Reserves',
    small ? [key, panels('small', charts), totals] : panels('wide', charts, totals),
    reserves.length > MOST_DRAWN && remark(`Of ${counted(reserves.length, 'reserve')}, the shortest are shown.`),
  );
}

/** The shortest first. */
function reservesOf({ grid, schedule, verdict }: Subject) {
  const holdings = grid.reserves.map((): number[][] => []);
  for (const [unit, { reserves }] of grid.thermal.entries()) {
    for (const [position, reserve] of reserves.entries()) holdings[reserve].push(schedule.reserveMw[unit][position]);
  }
  return grid.reserves
    .map(({ name, amountMw }, reserve) => {
      const shortMw = verdict.shortfallMw[reserve];
      const worstMw = max(shortMw, (mw) => (mw > TOLERANCE_MW ? mw : 0)) ?? 0;
      return { name, neededMw: amountMw, heldMw: totalByStep(grid.steps, holdings[reserve]), shortMw, worstMw };
    })
    .sort((a, b) => b.worstMw - a.worstMw);
}

const span = (mw: readonly number[]) => [...new Set([figure(min(mw) ?? 0, 1), figure(max(mw) ?? 0, 1)])].join(' to ');

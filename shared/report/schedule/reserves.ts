import { max } from 'd3-array';
import type { Case, Reserve } from '../../grid/case.ts';
import { parentsOf } from '../../grid/reserves.ts';
import { perMwh } from '../../results/sections.ts';
import { TOLERANCE_MW } from '../../verify/violation.ts';
import { amount, counted, span } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { legend, panel, panels, remark, section, table } from '../page/parts.ts';
import { stepChart } from '../page/steps.ts';
import { COLORS } from '../page/style.ts';
import { priceCaution } from './prices.ts';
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
  const key = legend([
    HELD,
    ...(reserves[0].worstMw > 0 ? [SHORT] : []),
    ...(reserves.every(({ pooled }) => pooled) ? [] : [NEEDED]),
  ]);
  const charts = reserves.slice(0, MOST_DRAWN).map(({ name, pooled, neededMw, heldMw, shortMw }) =>
    panel(
      name,
      !small && key,
      stepChart('A reserve held against its need', subject.clock, {
        quantity: 'Reserve (MW)',
        areas: [
          { ...HELD, values: heldMw },
          { ...SHORT, values: shortMw },
        ],
        lines: pooled ? [] : [{ ...NEEDED, values: neededMw }],
        small,
      }),
    ),
  );
  const priced = reserves.some(({ pricePerMwh }) => pricePerMwh);
  const rows = reserves
    .slice(0, MOST_LISTED)
    .map(({ name, about, pooled, neededMw, heldMw, worstMw, pricePerMwh }) => [
      html`${name} <small>${about}</small>`,
      pooled ? 'pooled' : span(neededMw),
      span(heldMw),
      worstMw > 0 ? amount(worstMw) : '–',
      ...(pricePerMwh ? [span(pricePerMwh, 2)] : []),
    ]);
  const headings = ['Reserve', 'Needed (MW)', 'Held (MW)', 'Short (MW)', ...(priced ? ['Price ($/MWh)'] : [])];
  const totals = panel('Held against need', table([headings, ...rows]), priced && priceCaution(subject.summary));
  return section(
    'Reserves',
    small ? [key, panels('small', charts), totals] : panels('wide', charts, totals),
    reserves.length > MOST_DRAWN && remark(`Of ${counted(reserves.length, 'reserve')}, the shortest are shown.`),
  );
}

/** The shortest first. */
function reservesOf({ grid, verdict, reservePrices }: Subject) {
  return grid.reserves
    .map((reserve, at) => {
      const { name, kind, coversUnitLoss } = reserve;
      const [neededMw, heldMw, shortMw] = [verdict.neededMw[at], verdict.heldMw[at], verdict.shortfallMw[at]];
      const worstMw = max(shortMw, (mw) => (mw > TOLERANCE_MW ? mw : 0)) ?? 0;
      const parents = parentsOf(reserve).map((parent) => grid.reserves[parent].name);
      const about = [
        kind,
        ...(coversUnitLoss ? ['covers the loss of any unit'] : []),
        ...(parents.length > 0 ? [`counts toward ${parents.join(' and ')}`] : []),
      ].join(', ');
      const pricePerMwh = reservePrices?.[at].map((price, step) => perMwh(price, step, grid));
      return { name, about, pooled: isPooled(grid, reserve), neededMw, heldMw, shortMw, worstMw, pricePerMwh };
    })
    .sort((a, b) => b.worstMw - a.worstMw);
}

/** In a party's view a pooled reserve needs nothing, since the party does not know what the others hold. */
export const isPooled = (grid: Case, { amountMw }: Reserve): boolean =>
  grid.outside !== undefined && amountMw.every((mw) => mw === 0);

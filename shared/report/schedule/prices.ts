import { max, maxIndex, median, min, range } from 'd3-array';
import { priceWarnings } from '../../results/price-quality.ts';
import { perMwh } from '../../results/sections.ts';
import { dollars } from '../format.ts';
import type { Markup } from '../page/html.ts';
import { legend, panel, remark } from '../page/parts.ts';
import { stepChart } from '../page/steps.ts';
import { COLORS } from '../page/style.ts';
import type { Subject } from './subject.ts';

export const priceCaution = (summary: Parameters<typeof priceWarnings>[0]): Markup[] =>
  priceWarnings(summary).map((warning) => remark(warning));

export function pricesPanel({ grid, prices, stepHours, clock, summary }: Subject): Markup {
  if (prices.every((row) => row.every((price) => price === 0))) {
    return panel('Bus prices', remark('This result holds no price other than 0.'));
  }
  const byStep = range(grid.steps).map((step) => prices.map((row) => perMwh(row[step], step, grid)));
  const series = (pick: (values: number[]) => number | undefined) => byStep.map((values) => pick(values) ?? 0);
  const middle = { label: 'Median bus', color: COLORS.ink, values: series(median) };
  const band = { label: 'Lowest to highest bus', color: '#f5d999', low: series(min), high: series(max) };
  const during = (step: number) => clock.between(step * stepHours, (step + 1) * stepHours);
  const [dearest, peak] = [maxIndex(middle.values), maxIndex(band.high)];
  const peakBus = grid.buses[maxIndex(byStep[peak])].name;
  const highest = ` The highest price is ${dollars(band.high[peak])}/MWh, at bus ${peakBus} at ${during(peak)}.`;
  return panel(
    'Bus prices',
    priceCaution(summary),
    legend([middle, band]),
    stepChart('Bus prices over time', clock, { quantity: 'Price ($/MWh)', band, lines: [middle] }),
    remark(
      `Power is dearest at ${during(dearest)}, when the median bus has ${dollars(middle.values[dearest])}/MWh.` +
        (band.high[peak] > middle.values[dearest] + 0.005 ? highest : ''),
    ),
  );
}

import { dot } from '../admm/vectors.ts';
import type { Loading } from '../grid/loading.ts';
import type { ExposedLine, Limit, ScreeningRequest, Swing } from '../protocol/screening.ts';
import type { AliasBook } from './alias-book.ts';
import type { Context } from './context.ts';
import type { EmbeddedNetwork } from './embedded-network.ts';

/*
 * One region's contingency can overload another's line, and neither shows its flows wholesale. The first says how far
 * its contingencies swing each boundary angle; the second exposes just the lines that such a swing could overload; the first
 * tests its contingencies against those, and asks for a constraint of two owners for a pair that fails.
 */

/** A swing that moves a flow by less does not reach it. */
const NEGLIGIBLE_MW = 1e-6;

/** The own lines that have a contingency, with the boundary angles per MW that each carried. */
function contingenciesOf({ territory: { party } }: Context, network: EmbeddedNetwork) {
  const { contingencies, lines } = party.grid;
  return [...new Set(contingencies.map(({ line }) => line))]
    .filter((line) => network.inService(line) && !network.splits(line))
    .map((line) => ({
      line,
      angles: network.boundaryFactors(line),
      scale: 1 / (lines[line].susceptance * network.bypassShare(line)),
    }));
}

/** Each network with the steps in which it holds. */
const stepsByNetwork = ({ networks }: Context) =>
  [...new Set(networks)].map((network) => ({
    network,
    steps: networks.flatMap((other, t) => (other === network ? [t] : [])),
  }));

/** Over all steps at once, which is looser than by step but tight at the peak, and a fraction of the work. */
export function swingOf(context: Context, loadings: readonly Loading[]): Swing {
  const { firstBus, regions } = context.territory.layout;
  const others = regions.filter((other) => other !== context.territory.region);
  const swing = {
    riseRad: new Float64Array(firstBus[regions.length]),
    fallRad: new Float64Array(firstBus[regions.length]),
  };
  for (const { network, steps } of stepsByNetwork(context)) {
    for (const { line, angles, scale } of contingenciesOf(context, network)) {
      let least = 0;
      let most = 0;
      for (const t of steps) {
        least = Math.min(least, scale * loadings[t].flowMw[line]);
        most = Math.max(most, scale * loadings[t].flowMw[line]);
      }
      for (const region of others) widen(swing, angles, firstBus[region], firstBus[region + 1], least, most);
    }
  }
  return swing;
}

/** At one region's boundary buses, for a contingency that carries between `least` and `most`. */
function widen(
  { riseRad, fallRad }: Swing,
  angles: Float64Array,
  first: number,
  end: number,
  least: number,
  most: number,
): void {
  let total = 0;
  for (let bus = first; bus < end; bus++) total += angles[bus];
  const mean = total / (end - first);
  for (let bus = first; bus < end; bus++) {
    const angle = angles[bus] - mean;
    const rise = angle * (angle > 0 ? most : least);
    const fall = angle * (angle > 0 ? least : most);
    if (rise > riseRad[bus]) riseRad[bus] = rise;
    if (fall < fallRad[bus]) fallRad[bus] = fall;
  }
}

export function exposedLines(
  context: Context,
  loadings: readonly Loading[],
  swing: Swing,
  book: AliasBook,
): ExposedLine[] {
  const { party, layout, region } = context.territory;
  const first = layout.firstBus[region];
  return stepsByNetwork(context).flatMap(({ network, steps }) =>
    party.grid.lines.flatMap(({ emergencyLimitMw, overflowPenalty }, line) => {
      const angleFactors = network.interior.angleFactors(line);
      let upMw = 0;
      let downMw = 0;
      angleFactors.forEach((factor, at) => {
        upMw += factor * (factor > 0 ? swing.riseRad : swing.fallRad)[first + at];
        downMw += factor * (factor > 0 ? swing.fallRad : swing.riseRad)[first + at];
      });
      const isAtRisk = (t: number) =>
        Math.max(loadings[t].flowMw[line] + upMw, -loadings[t].flowMw[line] - downMw) > emergencyLimitMw[t];
      const risky = upMw - downMw > NEGLIGIBLE_MW ? steps.filter(isAtRisk) : [];
      if (risky.length === 0) return [];
      return {
        element: book.element(line),
        flow: book.flow([{ line, weight: 1 }], risky[0]),
        angleFactors,
        steps: risky.map((step) => ({
          step,
          flowMw: loadings[step].flowMw[line],
          limitMw: emergencyLimitMw[step],
          penalty: overflowPenalty[step],
        })),
      };
    }),
  );
}

/** For each exposed line and step, the region's worst contingency, if that overloads it. */
export function crossLimits(
  context: Context,
  loadings: readonly Loading[],
  { exposed }: ScreeningRequest,
  book: AliasBook,
): Limit[] {
  const { layout, region } = context.territory;
  const others = exposed.flatMap((lines, owner) => (owner === region ? [] : lines.map((line) => ({ ...line, owner }))));
  if (others.length === 0) return [];
  return [...new Set(context.networks)].flatMap((network) => {
    const contingencies = contingenciesOf(context, network);
    const peaksMw = contingencies.map(({ line }) => Math.max(...loadings.map(({ flowMw }) => Math.abs(flowMw[line]))));
    const factors = new Float64Array(contingencies.length);
    return others.flatMap(({ owner, element, flow, angleFactors, steps }) => {
      let reachMw = 0;
      for (let k = 0; k < factors.length; k++) {
        factors[k] = contingencies[k].scale * dot(angleFactors, contingencies[k].angles, layout.firstBus[owner]);
        reachMw = Math.max(reachMw, Math.abs(factors[k]) * peaksMw[k]);
      }
      const risky = steps.filter(({ flowMw, limitMw }) => Math.abs(flowMw) + reachMw > limitMw);
      return risky.flatMap(({ step, flowMw, limitMw, penalty }): Limit[] => {
        let worst = -1;
        let excessMw = 0;
        for (let k = 0; k < contingencies.length && context.networks[step] === network; k++) {
          const movedMw = factors[k] * loadings[step].flowMw[contingencies[k].line];
          const overMw = Math.abs(flowMw + movedMw) - limitMw;
          if (overMw > excessMw && Math.abs(movedMw) > NEGLIGIBLE_MW) [worst, excessMw] = [k, overMw];
        }
        if (worst < 0) return [];
        const flows = [
          { region: owner, flow, weight: 1 },
          { region, flow: book.flow([{ line: contingencies[worst].line, weight: 1 }], step), weight: factors[worst] },
        ];
        const subject: Limit['subject'] = {
          kind: 'flow',
          element: { kind: 'own', region: owner, index: element },
          ties: [],
          flows,
        };
        return [{ subject, step, lowerMw: -limitMw, upperMw: limitMw, penalty, excessMw, price: 0 }];
      });
    });
  });
}

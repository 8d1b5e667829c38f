import { coarse } from '../admm/vectors.ts';
import { isWhole, type RegionCase } from '../model/region.ts';
import type { Report } from '../protocol/publication.ts';
import { maxMw } from '../resources/thermal/rules.ts';
import type { Context } from './context.ts';
import type { RegionState } from './state.ts';

/** Steps in each doubling: fine enough to tell a climbing price, too coarse to be a bus's own. */
const LEVEL_RESOLUTION = 32;

/** All that a region tells the coordinator in each iteration. */
export function reportOf({ territory, nominalWeights }: Context, state: RegionState): Report {
  const { publication, iterate, current, findings, proposed, aliases, bound, alone, trial } = state;
  const { terminals, own } = territory;
  const levels = new Float64Array(alone ? 0 : own.steps);
  const stakes = new Float64Array(alone ? 0 : own.steps);
  const pullMw = new Float64Array(iterate.prices.length);
  const weights = proposed.at(-1)?.weights;
  const { prices } = iterate;
  for (let t = 0, i = 0; weights && t < levels.length; t++) {
    let level = 0;
    let stake = 0;
    for (const end = i + terminals.pointCount; i < end; i++) {
      const squared = prices[i] * prices[i];
      pullMw[i] = weights[i] * prices[i];
      if (squared > level) level = squared;
      stake += nominalWeights[i] * (squared * squared + 1e-9);
    }
    levels[t] = Math.sqrt(level);
    stakes[t] = stake;
  }
  const flowsByStep = findings?.flowsByStep ?? [];
  const solved = current && current.id > 0 ? current : undefined;
  return {
    id: publication.reportId,
    iterations: publication.iterations,
    screeningId: findings?.id ?? 0,
    terminalMw: terminals.valuesOf(iterate.pointMw, aliases.flows, flowsByStep),
    pullMw: terminals.valuesOf(pullMw, aliases.flows, flowsByStep),
    ...(solved?.appraisal ?? { cost: 0, valid: false }),
    undecidedMw: solved && !state.sweep ? undecidedMw(own, solved.dispatch.status) : 1,
    levels: levels.map((level) => coarse(level, LEVEL_RESOLUTION)),
    stakes: stakes.map((stake) => coarse(stake ** 0.25, LEVEL_RESOLUTION)),
    priceError: solved?.priceError,
    bound,
    trial: trial && {
      forced: trial.forced && [trial.forced.from, trial.forced.until - 1],
      nextRegret: coarse(Math.max(trial.nextRegret, 0), 0.5),
    },
    alone: alone && {
      phase: alone.phase,
      residualMw: alone.residualMw,
      best: alone.best,
      bound: alone.bound,
      complete: alone.complete,
    },
  };
}

function undecidedMw({ steps, thermal }: RegionCase, status: Float64Array): number {
  let largestMw = 0;
  for (let at = 0; at < status.length; at++) {
    if (isWhole(status[at])) continue;
    const unit = thermal[Math.floor(at / steps)];
    largestMw = Math.max(largestMw, 1, unit ? maxMw(unit, at % steps) : 0);
  }
  return 2 ** Math.ceil(Math.log2(largestMw));
}

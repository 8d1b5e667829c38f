import { min, range } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { bestCost, caseArguments, casePath, FILES } from '../data.ts';
import { asGb, asPercent, asRatio, type Context, overRuns, type Part, shown } from '../part.ts';
import { replayCase } from '../replay-case.ts';
import { RING, writeRing } from '../ring.ts';

const HEADINGS = ['case', 'above best known', 'proven gap', 'time', 'peer', 'time over peer', 'peak memory'];

export const intact: Part = {
  title: 'Contingencies off, beside the peer',
  headings: [...HEADINGS, "peer's memory", 'simulated path over peer'],
  items: () => [
    ...['case14', 'ieee118', 'ieee118-congested', 'rts-gmlc', 'rts-gmlc-windy', 'case300', 'case1354pegase'],
    ...[RING, 'case3012wp', 'case3120sp'],
  ],
  async measure(name, context) {
    const args = name === RING ? [writeRing(context.processes.folder)] : caseArguments(name);
    const { cells, peer } = race(name, args, context);
    const replayed = peer && context.path && name !== RING ? await replayCase(name) : undefined;
    return [
      ...cells,
      shown(peer?.peakGb, asGb),
      shown(peer && replayed && replayed.pathSeconds / peer.seconds, asRatio),
    ];
  },
};

export const secure: Part = {
  title: 'Contingencies on, beside the peer',
  headings: HEADINGS,
  items: () => ['case14', 'ieee118-secure', 'case300', 'case1354pegase'],
  measure: async (name, context) => race(name, caseArguments(name, true), context, true).cells,
};

export const hard: Part = {
  title: 'Hard days and lumpy fleets, with no regions given',
  headings: HEADINGS,
  items: () => [
    ...['rts-gmlc-windy', 'rts_gmlc-2020-01-27', 'ferc-2015-01-01_hw', 'ca-2014-09-01_reserves_3'],
    ...['or-lib-50_0_1_w', 'or-lib-200_0_1_w', 'tejada19-UC_168h_36g'],
  ],
  measure: async (name, context) => race(name, [casePath(name)], context).cells,
};

export const central: Part = {
  title: "--mode central at the peer's gap of 0.1%, contingencies off",
  headings: HEADINGS,
  items: () => ['ieee118', 'ieee118-congested', 'rts-gmlc'],
  measure: async (name, context) =>
    race(name, [...caseArguments(name), '--mode', 'central', '--gap', '0.001'], context).cells,
};

/** `args` begin with the case. Where no cost is listed, the best known is the least that this race finds. */
function race(name: string, args: string[], { processes, judge, runs = 1 }: Context, isSecure = false) {
  const solved = range(runs).map(() => processes.solve('solve', ...args));
  for (const run of solved) judge.check(args[0], run, isSecure);
  const peer = judge.peer(args[0], { secure: isSecure, mipFirst: !isSecure && FILES[name]?.mipFirst });
  const found = peer && min([peer.cost, ...solved.map(({ result }) => result.Summary.cost)]);
  const { above, gap, seconds, peakGb } = overRuns(solved, bestCost(name, isSecure) ?? found);
  const cells = [
    shown(above, asPercent),
    shown(gap, asPercent),
    duration(seconds),
    shown(peer?.seconds, duration),
    shown(peer && seconds / peer.seconds, asRatio),
    shown(peakGb, asGb),
  ];
  return { cells, peer };
}

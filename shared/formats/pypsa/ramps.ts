import { limit } from '../values.ts';
import type { Component } from './components.ts';
import { type Dispatch, shareOf } from './dispatch.ts';
import type { Network } from './network.ts';

/** In MW per snapshot, before any `sign`. A limit that cannot bind is `Infinity`. */
export interface Ramps {
  upMw: number;
  downMw: number;
  startMw: number;
  stopMw: number;
  /** NaN where it is not given. */
  initialMw: number;
  /** Whether PyPSA's rows, which also hold across a start or a stop, put a floor under the output there. */
  setsFloor: boolean;
}

export function rampsOf(component: Component, { capacityMw, minMw, maxMw }: Dispatch, network: Network): Ramps {
  // Where only one of a pair is given, the other is the whole capacity.
  const pair = (way: string, change: string) => {
    const shares = [
      component.steady(`ramp_limit_${way}`, Number.NaN, limit),
      component.number(`ramp_limit_${change}`, Number.NaN, limit),
    ];
    if (shares.every(Number.isNaN)) return [Infinity, Infinity];
    return shares.map((share) => shareOf(Number.isNaN(share) ? 1 : share, capacityMw));
  };
  const [[upMw, startMw], [downMw, stopMw]] = [pair('up', 'start_up'), pair('down', 'shut_down')];
  const initialMw = component.number('p_init', Number.NaN);
  const known = Number.isNaN(initialMw) ? [] : [initialMw];
  const [lowMw, highMw] = [Math.min(...minMw, ...known), Math.max(...maxMw, ...known)];
  const below = (mw: number, mostMw: number) => (mw < mostMw ? mw : Infinity);
  const hasRows = Math.min(upMw, downMw, startMw, stopMw) < Infinity;
  const readsHistory = hasRows && !component.flag('committable') && network.isFrom(1, 1) && !network.isFrom(1, 4);
  if (readsHistory && component.number('up_time_before', 1) === 0) {
    network.warnings.add(
      'PyPSA before 1.4 starts from 0 MW what is not committable and has an up_time_before of 0. Here only p_init counts',
      component.name,
    );
  }
  const rangeMw = highMw - lowMw;
  return {
    upMw: below(upMw, rangeMw),
    downMw: below(downMw, rangeMw),
    startMw: below(startMw, highMw),
    stopMw: below(stopMw, highMw),
    initialMw,
    setsFloor: [startMw - upMw, stopMw - downMw].some((floorMw) => floorMw > lowMw + 1e-6),
  };
}

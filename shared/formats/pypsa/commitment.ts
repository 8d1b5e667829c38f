import { wholeNumber } from '../values.ts';
import type { Component } from './components.ts';
import type { Dispatch } from './dispatch.ts';
import type { Network } from './network.ts';
import type { Ramps } from './ramps.ts';

/** A committable generator's native keys, and what one start commits it to. `sign` is above 0. */
export function commitmentOf(unit: Component, dispatch: Dispatch, ramps: Ramps, sign: number, network: Network) {
  const { stepHours, steps } = network.snapshots;
  const warn = (message: string) => network.warnings.add(message, unit.name);
  if (unit.number('p_nom_mod', 0) !== 0) unit.lacks('Commitment by modules (p_nom_mod)');
  const [minUp, minDown] = ['min_up_time', 'min_down_time'].map((attribute) => unit.number(attribute, 0, wholeNumber));
  const { stepsBefore, heldOffSteps } = historyOf(unit, minUp, minDown, network);
  const [startCost, stopCost] = [unit.steady('start_up_cost', 0), unit.steady('shut_down_cost', 0)];
  if (startCost < 0 || stopCost < 0) {
    warn('PyPSA pays out a negative start-up or shutdown cost in any snapshot. Here it takes a start or a stop');
  }
  if (ramps.setsFloor) warn('Unlike in PyPSA, ramp limits set no lowest output at a start or a stop');
  if (!network.isFrom(1, 1) && Math.min(ramps.startMw, ramps.stopMw) < Infinity) {
    warn(
      'PyPSA before 1.1 may pass over a start-up or shutdown limit in the first snapshot, or with no ramp limit. Here it holds',
    );
  }
  const isOn = stepsBefore > 0;
  const isKnown = !Number.isNaN(ramps.initialMw);
  const keys = {
    'Startup costs ($)': [startCost],
    'Shutdown cost ($)': stopCost,
    'Minimum uptime (h)': minUp * stepHours,
    'Minimum downtime (h)': minDown * stepHours,
    'Startup limit (MW)': sign * ramps.startMw,
    'Strict startup limit?': true,
    'Shutdown limit (MW)': sign * ramps.stopMw,
    'Initial status (h)': stepsBefore * stepHours,
    'Initial power (MW)': isOn ? sign * (isKnown ? ramps.initialMw : dispatch.minMw[0]) : 0,
    'Any initial power?': !isKnown && Math.min(ramps.upMw, ramps.downMw, ramps.stopMw) < Infinity,
    'Commitment status': dispatch.status.map((status, t) => (t < heldOffSteps ? false : status)),
  };
  const barsChange = Math.min(ramps.startMw, ramps.stopMw) < Math.max(...dispatch.minMw);
  const heldSteps = barsChange ? steps : Math.min(Math.max(minUp, minDown, 1), steps);
  return { keys, startCost: Math.abs(startCost) + Math.abs(stopCost), heldSteps };
}

/** `stepsBefore` is the time on, or minus the time off. A unit that begins on may still be held off at first. */
function historyOf(unit: Component, minUp: number, minDown: number, network: Network) {
  const warn = (message: string) => network.warnings.add(message, unit.name);
  const [longOn, longOff] = [Math.max(1, minUp), -Math.max(1, minDown)];
  if (!network.isFrom(0, 15)) {
    if (Math.max(minUp, minDown) > 1)
      warn('PyPSA before 0.15 eases minimum times in the last snapshots. Here they hold');
    if (unit.text('up_time_before') || unit.text('down_time_before')) {
      warn('As in PyPSA before 0.15, initial_status is read, and not up_time_before or down_time_before');
    }
    return { stepsBefore: unit.flag('initial_status', true) ? longOn : longOff, heldOffSteps: 0 };
  }
  if (unit.text('initial_status')) warn('As in PyPSA from 0.15, up_time_before is read, and not initial_status');
  const [upBefore, downBefore] = [
    unit.number('up_time_before', 1, wholeNumber),
    unit.number('down_time_before', 0, wholeNumber),
  ];
  if (upBefore === 0 || (downBefore > 0 && network.isFrom(1, 4)))
    return { stepsBefore: -downBefore || longOff, heldOffSteps: 0 };
  if (downBefore > 0) warn('As in PyPSA before 1.4, units begin on unless up_time_before is 0');
  return { stepsBefore: upBefore, heldOffSteps: downBefore > 0 ? minDown - downBefore : 0 };
}

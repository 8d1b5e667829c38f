import { lossKeys } from '../loss-curves.ts';
import { RADIANS_PER_DEGREE } from '../native-keys.ts';
import { unknownName } from '../suggest.ts';
import { compact } from '../ucjl/schema.ts';
import { nonNegative, positive, signedLimit } from '../values.ts';
import type { Component, Translated } from './components.ts';
import { shareOf } from './dispatch.ts';
import { type Impeded, impedancesOf } from './impedances.ts';
import type { Network } from './network.ts';
import { LINE_TYPES, type LineType, TRANSFORMER_TYPES, type TransformerType } from './standard-types.ts';

interface Branch extends Impeded {
  ratingMva: number;
  shiftDeg: number;
}

/** Lines and transformers with their native keys, and the largest impedance over the smallest of those in loops. */
export function readBranches(
  network: Network,
  withLosses = false,
): { branches: Translated[]; impedanceSpread: number } {
  const { busNames, warnings } = network;
  const given = [...readLines(network), ...readTransformers(network)].filter(({ component, resistance, reactance }) => {
    const isLoop = component.bus('bus0', busNames) === component.bus('bus1', busNames);
    if (Number.isFinite(resistance + reactance) && !isLoop) return true;
    warnings.add('Branches with no circuit, or from a bus to itself, were left out', component.name);
    return false;
  });
  const { impedances, impedanceSpread } = impedancesOf(given, network);
  const branches = given.map(({ component, resistance, ratingMva, shiftDeg }, at) => {
    const angleDeg = network.isFrom(1, 4) ? component.number('v_ang_max', Infinity, signedLimit) : Infinity;
    const limitsMw = component.series('s_max_pu', 1, nonNegative).map((share) => shareOf(share, ratingMva));
    const keys = {
      'Source bus': component.bus('bus0', busNames),
      'Target bus': component.bus('bus1', busNames),
      'Susceptance (S)': 1 / impedances[at],
      'Phase shift (deg)': shiftDeg,
      'Normal flow limit (MW)': compact(limitsMw),
      'Minimum angle difference (rad)': -angleDeg * RADIANS_PER_DEGREE,
      'Maximum angle difference (rad)': angleDeg * RADIANS_PER_DEGREE,
      ...(withLosses && lossKeys(resistance, 1 / impedances[at], Math.max(...limitsMw))),
    };
    return { component, keys };
  });
  return { branches, impedanceSpread };
}

const busOf = (component: Component, { buses, busNames }: Network) =>
  buses.get(component.bus('bus0', busNames)) as Component;

function typeOf<T>(component: Component, types: Map<string, T>): T | undefined {
  const name = component.text('type');
  if (!name || types.has(name)) return types.get(name);
  return component.refuse('type', unknownName(`${component.kind} type`, name, types.keys()));
}

function readLines(network: Network): Branch[] {
  const types = new Map<string, LineType>(LINE_TYPES);
  for (const type of network.components('line_types', 'line type')) {
    types.set(type.name, [type.number('r_per_length', 0), type.number('x_per_length', 0)]);
  }
  return network.components('lines', 'line').map((line) => {
    const lengthKm = line.number('length', 0) / line.number('num_parallel', 1, nonNegative);
    const ownOhms = [line.number('r', 0, signedLimit), line.number('x', 0, signedLimit)];
    const ohms = typeOf(line, types)?.map((ohmsPerKm) => ohmsPerKm * lengthKm) ?? ownOhms;
    const [resistance, reactance] = ohms.map((one) => one / busOf(line, network).number('v_nom', 1, positive) ** 2);
    return { component: line, resistance, reactance, ratingMva: line.capacity('s_nom'), shiftDeg: 0 };
  });
}

function readTransformers(network: Network): Branch[] {
  const types = new Map<string, TransformerType>(TRANSFORMER_TYPES);
  for (const type of network.components('transformer_types', 'transformer type')) {
    const figure = (attribute: string) => type.number(attribute, 0);
    const [rating, impedance, resistance] = [figure('s_nom'), figure('vsc'), figure('vscr')];
    types.set(type.name, [
      rating,
      impedance,
      resistance,
      figure('phase_shift'),
      figure('tap_step'),
      figure('tap_neutral'),
    ]);
  }
  return network.components('transformers', 'transformer').map((transformer) => {
    const { r, x, ratingMva, tap, shiftDeg } = windingsOf(transformer, typeOf(transformer, types));
    if (transformer.number('phase_shift_min', 0, signedLimit) < transformer.number('phase_shift_max', 0, signedLimit)) {
      transformer.lacks('A phase shift that is optimized');
    }
    const shifts = network.isFrom(1, 3);
    if (shiftDeg !== 0 && !shifts) {
      network.warnings.add('As in the optimization of PyPSA before 1.3, phase shifts are left out', transformer.name);
    }
    const [resistance, reactance] = [r, x].map((pu) => (pu * tap) / ratingMva);
    return { component: transformer, resistance, reactance, ratingMva, shiftDeg: shifts ? shiftDeg : 0 };
  });
}

/** Per unit of the transformer's own rating. A type overrides the transformer's figures. */
function windingsOf(transformer: Component, type: TransformerType | undefined) {
  const own = {
    r: transformer.number('r', 0),
    x: transformer.number('x', 0),
    ratingMva: transformer.capacity('s_nom'),
    tap: transformer.number('tap_ratio', 1, positive),
    shiftDeg: transformer.steady('phase_shift', 0),
  };
  const [parallel, position] = [
    transformer.number('num_parallel', 1, nonNegative),
    transformer.number('tap_position', 0),
  ];
  if (!type) return own;
  const [ratingMva, impedancePercent, resistancePercent, shiftDeg, tapStepPercent, neutralTap = 0] = type;
  return {
    r: resistancePercent / 100 / parallel,
    x: Math.sqrt(impedancePercent ** 2 - resistancePercent ** 2) / 100 / parallel,
    ratingMva,
    tap: 1 + ((position - neutralTap) * tapStepPercent) / 100,
    shiftDeg,
  };
}

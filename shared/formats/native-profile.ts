import { mean } from 'd3-array';
import { InputError } from '../errors.ts';
import type { InputFile } from './input-file.ts';
import { readProfile } from './matpower/profile.ts';
import { Warnings, within } from './messages.ts';
import { memberOf, members, without } from './records.ts';
import { readNative } from './ucjl/read.ts';

const LENGTH_KEYS = ['Time horizon (h)', 'Time horizon (min)', 'Time (h)'];

/** A native document with the loads, and the length, of a profile. A bus's share or factor goes by its mean load. */
export function withProfile(caseName: string, document: unknown, file: InputFile, warnings: Warnings): unknown {
  const [Parameters, Buses] = within(caseName, () => ['Parameters', 'Buses'].map((key) => memberOf(document, key)));
  const own = within(caseName, () => readNative({ Parameters, Buses }, new Warnings()));
  const buses = own.buses.map(({ name, area = '', loadMw }) => ({ name, area, demandMw: mean(loadMw) ?? 0 }));
  const { steps, stepMinutes, demandMw, isGiven } = readProfile(file, { buses, isolatedBuses: [] }, warnings);
  if (stepMinutes !== own.stepMinutes)
    throw new InputError(
      `${file.name}: its steps have ${stepMinutes} minutes, but those of ${caseName} have ${own.stepMinutes}`,
    );
  const loaded = new Map(members(Buses));
  for (const [bus, { name }] of buses.entries()) {
    if (isGiven(name)) loaded.set(name, without(loaded.get(name), 'Load (MW)').set('Load (MW)', demandMw[bus]));
  }
  const timed = without(Parameters, ...LENGTH_KEYS).set('Time horizon (min)', steps * stepMinutes);
  return without(document, 'Parameters', 'Buses').set('Parameters', timed).set('Buses', loaded);
}

import type { DcLine } from './dc-line/line.ts';
import type { EnergyLimit } from './energy-limit/limit.ts';
import type { FlexibleLoad } from './flexible-load/load.ts';
import type { LineLoss } from './line-loss/loss.ts';
import type { ProfiledUnit } from './profiled/unit.ts';
import type { StorageUnit } from './storage/unit.ts';
import type { ThermalUnit } from './thermal/unit.ts';

/** The list of each kind of resource in a case. */
export interface ResourceLists {
  thermal: ThermalUnit[];
  profiled: ProfiledUnit[];
  storage: StorageUnit[];
  flexibleLoads: FlexibleLoad[];
  dcLines: DcLine[];
  losses: LineLoss[];
  energyLimits: EnergyLimit[];
}

export type ResourceList = keyof ResourceLists;

/** Their tables in a schedule. */
export type DecisionField =
  'on' | 'thermalMw' | 'profiledMw' | 'chargeMw' | 'dischargeMw' | 'spillMw' | 'flexibleMw' | 'dcFlowMw' | 'lossMw';

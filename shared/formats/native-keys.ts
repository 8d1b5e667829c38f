import type { CostCurve, Series } from '../grid/case.ts';
import { curvePoints } from '../resources/thermal/schema.ts';
import { compact } from './ucjl/schema.ts';

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** A flow limit's penalty that makes the limit hard. */
export const HARD_LIMIT = -1;

/** Elements by name, each with its native keys. */
export type NativeSection = Map<string, object>;

export const isSteady = <T>(series: Series<T>): boolean => series.every((value) => value === series[0]);

/** A unit's curve in each step. */
export const curveKeys = (curves: Series<CostCurve>) => ({
  'Production cost curve (MW)': curvePoints(curves, 'mw').map(compact),
  'Production cost curve ($)': curvePoints(curves, 'cost').map(compact),
});

import * as z from 'zod';

/** An index, a count or an id. */
export const whole = z.int().nonnegative();

/** No honest figure is larger, and products of a few of them stay finite. */
const LARGEST = 1e18;

export const figure = z.number().min(-LARGEST).max(LARGEST);

/** A limit that is absent, or the penalty of a hard rule, is infinite. */
export const figureOrInfinite = z.union([figure, z.literal([Infinity, -Infinity])]);

export const vector = z.custom<Float64Array>(
  (value) => value instanceof Float64Array && value.every((entry) => Math.abs(entry) <= LARGEST),
  'Expected a vector of finite numbers',
);

export const phase = z.enum(['relax', 'commit', 'dispatch', 'settle']);

import { seededRandom } from '../random.ts';
import type { Terms } from './terms.ts';

/** A random delay is cut at this many times its mean, so that waiting for it has an end. */
const LONGEST_JITTER = 8;

/**
 * What an experiment adds to one iteration of a region. The random part is exponential, since a cloud's delays are
 * mostly short with a long tail. It follows from the seed, so both modes meet the same delays.
 */
export function delayMsOf({ settings, delaysMs }: Terms, region: number, iteration: number): number {
  const { seed, jitterSeconds = 0 } = settings;
  const mixed = (value: number) => seededRandom(value)() * 2 ** 32;
  const draw = seededRandom(mixed(mixed(seed) + region) + iteration)();
  return delaysMs[region] + 1000 * jitterSeconds * Math.min(-Math.log(1 - draw), LONGEST_JITTER);
}

export const longestDelayMs = ({ settings, delaysMs }: Terms, region: number): number =>
  delaysMs[region] + 1000 * (settings.jitterSeconds ?? 0) * LONGEST_JITTER;

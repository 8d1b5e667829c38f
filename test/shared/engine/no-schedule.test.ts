import { describe, expect, it } from 'vitest';
import { buildCase } from '../grid/build.ts';
import { solve } from './engine.ts';

/** The hard reserve looks possible from the unit's size, but its ramp lets it hold only 30 MW in the first step. */
const slowReserve = buildCase({
  steps: 2,
  loads: [0, 20],
  lines: [[0, 1]],
  reserves: [[50, 0]],
  thermal: [{ rampUpMw: 30 }, { bus: 1, reserves: [] }],
});

/** The shifter drives 50 MW round the loop, and no dispatch can hold both lines to their hard 10. */
const hard = { normal: 10, overflowPenalty: [Infinity] };
const loopFlow = buildCase({
  loads: [0, 20],
  lines: [
    [0, 1, 100, { ...hard, phaseShiftRad: 1 }],
    [0, 1, 100, hard],
  ],
  thermal: [{}, { bus: 1 }],
});

describe('one region proves a case infeasible, and names', () => {
  it('the reserve, the step and the figures', async () => {
    await expect(solve(slowReserve, { regions: 1 })).rejects.toMatchObject({
      status: 'infeasible',
      message: expect.stringMatching(/"r0".*step 1.*\b[23]0\b/),
    });
  });

  it('the line, the step and the excess', async () => {
    await expect(solve(loopFlow, { regions: 1 })).rejects.toMatchObject({
      status: 'infeasible',
      message: expect.stringMatching(/line "l[01]", step 1.*\d0\b.*MW/),
    });
  });
});

it('several regions say that their search failed, which is no proof, and where it came nearest', async () => {
  await expect(solve(loopFlow, { regions: 2, timeLimitSeconds: 60 })).rejects.toMatchObject({
    status: 'failed',
    message: expect.stringMatching(/does not prove.*line "l[01]", step 1/),
  });
});

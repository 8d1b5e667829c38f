import { describe, expect, it } from 'vitest';
import { plan as servedPlan } from '../../../shared/api/answers.ts';
import { readCase } from '../../../shared/formats/read-case.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { fileOf, refusal } from '../formats/samples.ts';

const grid = await readCase(
  fileOf({
    Parameters: { 'Time horizon (h)': 4 },
    Buses: { a: { 'Load (MW)': [30, 40, 70, 90] } },
    Generators: {
      g: {
        Bus: 'a',
        'Production cost curve (MW)': [0, 100],
        'Production cost curve ($)': [0, 1000],
        'Ramp up limit (MW)': 35,
        'Initial status (h)': 2,
        'Initial power (MW)': 20,
      },
    },
    Reserves: { 'Spinning (MW)': 5 },
  }),
);
const verify = (result) => verifyResult(grid, fileOf(result, 'result.json'));
const [on, mw, held] = [{ g: [1, 1, 1, 1] }, { g: [30, 40, 70, 90] }, { g: [5, 5, 5, 5] }];

describe("UnitCommitment.jl's result", () => {
  const current = {
    'Is on': on,
    'Thermal production (MW)': mw,
    'Spinning reserve (MW)': { r1: held },
    'Up-flexiramp (MW)': {},
    'Is charging': {},
    'Storage charging cost ($)': {},
  };

  it.each([
    ['0.2', { 'Is on': on, 'Production (MW)': mw, 'Reserve (MW)': held, 'Reserve shortfall (MW)': [0, 0, 0, 0] }],
    ['0.4', current],
    ['0.4, under its scenario', { wet: current }],
    [
      '0.5',
      {
        'Thermal: Is on': on,
        'Thermal: Production (MW)': mw,
        'Thermal: Uplift payment ($)': { g: 0 },
        'Reserve: Provided (MW)': { r1: held },
        Summary: { 'Solver: Termination status': 'OPTIMAL' },
      },
    ],
  ])('is read in version %s', (_, result) => {
    expect(verify(result)).toMatchObject({ valid: true, cost: 2300, warnings: [] });
  });

  it('is refused with several scenarios', async () => {
    expect(await refusal(() => verify({ wet: current, dry: current }))).toContain('so give the case of each');
  });
});

describe('a plan from the API', () => {
  const plan = (outputMw, powerMw) => ({
    runId: 'r',
    formatVersion: 1,
    from: '2030-01-01T02:00:00Z',
    times: ['2030-01-01T02:00:00Z', '2030-01-01T03:00:00Z'],
    initialState: { generators: [{ name: 'g', statusHours: 4, powerMw }], storage: [] },
    Summary: { steps: 2 },
    'Is on': { g: [1, 1] },
    'Thermal production (MW)': { g: outputMw },
    'Spinning reserve (MW)': { r1: { g: [5, 5] } },
    'Net injection (MW)': { a: [0, 0] },
  });

  it('is judged on its own hours of the case', () => {
    const warnings = [expect.stringContaining('from step 3 on')];
    expect(verify(plan([70, 90], 40))).toMatchObject({ valid: true, cost: 1600, warnings });
  });

  it('may hold every key that the API documents', () => {
    const documented = Object.keys(servedPlan.shape).map((key) => [key, {}]);
    expect(verify({ ...Object.fromEntries(documented), ...plan([70, 90], 40) }).warnings.join()).not.toMatch(/unknown/);
  });

  it('is held to the ramp from its own initial state', () => {
    expect(verify(plan([70, 90], 30)).violations).toMatchObject([{ element: 'g', step: 1, amount: 10 }]);
  });

  it('says so where its loads came from a forecast', () => {
    const { valid, warnings } = verify(plan([68, 85], 40));
    expect(valid).toBe(true);
    expect(warnings[1]).toMatch(/other loads than the case has.*"a"/);
  });
});

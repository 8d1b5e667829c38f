import { execFileSync, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { seededRandom } from '../../../shared/random.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { fileOf, needShared, SHARED, sharedFile } from '../formats/samples.ts';

/** Hands the referee a case, and returns its optimal schedule or its verdicts on the results given. */
const SCRIPT = `
import json, runpy, sys
oracle, job = runpy.run_path(sys.argv[1]), json.load(sys.stdin)
oracle["read_case"].__globals__["load_json"] = json.loads
case = oracle["read_case"](job["text"], True)
results = job.get("results")
print(json.dumps([oracle["check"](case, r) for r in results] if results else oracle["solve"](case, 1e-4, 60, False, False)[0]))`;

function referee(job) {
  const options = { input: JSON.stringify(job), encoding: 'utf8' };
  return JSON.parse(
    execFileSync('python3', ['-c', SCRIPT, resolve(SHARED, 'tools/oracle.py')], options)
      .trim()
      .split('\n')
      .at(-1),
  );
}

let hasScipy: boolean | undefined;
function needReferee(context) {
  needShared(context);
  hasScipy ??= spawnSync('python3', ['-c', 'import scipy']).status === 0;
  context.skip(!hasScipy, 'skipped: the referee needs Python with SciPy');
}

/** Flips a status, or moves power between two units, so that the balance holds and the other rules decide. */
function spoiled(result, random) {
  const copy = structuredClone(result);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const sources = ['Thermal production (MW)', 'Profiled production (MW)', 'Storage discharging rates (MW)'];
  const [from, to] = [0, 1].map(() => pick(sources.flatMap((key) => Object.values(copy[key]))));
  const [t, mw] = [Math.floor(random() * from.length), 10 ** (4 * random() - 2.5)];
  if (random() < 0.3) {
    const status = pick(Object.values(copy['Is on']));
    status[t] = 1 - status[t];
  } else {
    from[t] -= mw;
    to[t] += mw;
  }
  return copy;
}

/** Moves one reserve that a unit holds, which leaves the balance alone. */
function nudged(result, random) {
  if (random() < 0.3) return spoiled(result, random);
  const copy = structuredClone(result);
  const byReserve = ['Spinning', 'Non-spinning', 'Down'].flatMap((kind) => Object.values(copy[`${kind} reserve (MW)`]));
  const rows = byReserve.flatMap(Object.values);
  const row = rows[Math.floor(random() * rows.length)];
  row[Math.floor(random() * row.length)] += (random() < 0.7 ? 1 : -1) * 10 ** (3 * random() - 1);
  return copy;
}

async function expectAgreement(text, spoil) {
  const [grid, optimum, random] = [await readCase(fileOf(text)), referee({ text }), seededRandom(1)];
  const results = [optimum, ...Array.from({ length: 150 }, () => spoil(optimum, random))];
  const valid = referee({ text, results }).map(({ cost, worst }, index) => {
    const verdict = verifyResult(grid, fileOf(results[index]));
    expect(verdict.valid, `result ${index}`).toBe(Math.max(...Object.values(worst)) <= 1e-3);
    expect(verdict.cost, `result ${index}`).toBeCloseTo(cost, 4);
    return verdict.valid;
  });
  expect(new Set(valid)).toEqual(new Set([true, false]));
}

it.for(['case14-storage', 'case14-sub-hourly', 'case14-fixed-status'])(
  'agrees with the referee on spoiled schedules of %s',
  (name, context) => {
    needReferee(context);
    return expectAgreement(gunzipSync(sharedFile(`formats/ucjl/${name}.json.gz`).bytes).toString(), spoiled);
  },
);

it.for([1, 3])(
  'agrees with the referee on spoiled schedules of a small grid with every further resource (seed %i)',
  (seed, context) => {
    needReferee(context);
    const text = execFileSync('python3', [resolve(SHARED, 'tools/small_grid.py'), String(seed), '--rich'], {
      encoding: 'utf8',
    });
    return expectAgreement(text, nudged);
  },
);

it.for(['case9.m', 'case30pwl.m', 'case_RTS_GMLC.m', 'pglib_opf_case118_ieee.m'])(
  "converts %s so that its optimum is MATPOWER's",
  async (name, context) => {
    needReferee(context);
    const grid = await readCase(sharedFile(`formats/matpower/${name}`));
    const { valid, cost } = verifyResult(grid, fileOf(referee({ text: writeCase(grid) })));
    const known = JSON.parse(sharedFile('cases/reference.json').bytes.toString()).formats[`matpower/${name}`].cost;
    expect(valid).toBe(true);
    expect(Math.abs(cost / known - 1)).toBeLessThan(2e-4);
  },
);

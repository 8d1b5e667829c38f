import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EGRET_COST, egret, PYPSA_COST, pypsa } from '../shared/formats/other-tools.ts';
import { needShared, SHARED } from '../shared/formats/samples.ts';
import { bundled } from './workspace.ts';

const { workspace } = bundled();

function withCases() {
  const space = workspace();
  space.write('egret.json', egret());
  mkdirSync(space.path('network'));
  for (const [name, text] of Object.entries(pypsa())) space.write(`network/${name}`, text);
  return space;
}

test.each([
  ['egret.json', EGRET_COST],
  ['network', PYPSA_COST],
])('%s is solved by its areas, and the result holds for its conversion too', async (name, cost) => {
  const { tieline, json } = withCases();
  await tieline(`solve ${name} --regions areas --out result.json`);
  expect(json('result.json').Summary.cost / cost).toBeCloseTo(1, 3);
  await tieline(`convert ${name} --out native.json`);
  expect(await tieline('verify native.json result.json')).toMatchObject({ status: 0 });
});

test("a network's own tables are not overwritten", async () => {
  const { stderr } = await withCases().tieline('convert network --out network/buses.csv');
  expect(stderr).toMatch(/would overwrite the input network.buses\.csv/);
});

test.for(['egret/tiny_uc_tc_3.json', 'egret/tiny_uc_tc_10.json'])(
  '%s costs what its own tool finds',
  async (name, context) => {
    needShared(context);
    const { cost } = JSON.parse(readFileSync(join(SHARED, 'cases/reference.json'), 'utf8')).otherTools[name];
    const { stdout } = await workspace().tieline(`solve ${join(SHARED, 'formats', name)} --gap 0.0004`);
    expect(JSON.parse(stdout).Summary.cost / cost).toBeCloseTo(1, 3);
  },
);

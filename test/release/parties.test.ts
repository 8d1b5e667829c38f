import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pools, succeed } from '../parties/pool.ts';
import { keysOf, lost, releasesWith, shapeOf } from './pinned.ts';
import { expectSameColumns, expectValid, withFiles } from './users-folder.ts';

const pool = pools();

describe.each(releasesWith('parties'))("the parties' files of $name", ({ folder, pinned, caseFile, flags }) => {
  const usersFolder = (context) => withFiles(pool(context), join(folder, 'parties'));
  const names = pinned('parties/seams.json').Parties;

  test("each party's result verifies by its own file and is drawn, and together they merge as they did", async (context) => {
    const users = usersFolder(context);
    for (const name of names) await expectValid(users, `parties/${name}.json`, `${name}.result.json`);
    await users.succeed('report parties/west.json west.result.json --out west.html');
    expect(users.read('west.html')).toContain('cable');
    await expectValid(users, caseFile, 'merged.json');
    await users.succeed(`merge ${caseFile} ${names.map((name) => `${name}.result.json`).join(' ')} --out new.json`);
    expect(users.json('new.json').Summary.cost).toBeCloseTo(pinned('parties/outcome.json').Summary.cost, 1);
    expect(lost(keysOf(users.json('merged.json')), keysOf(users.json('new.json')))).toEqual([]);
  });

  test('split writes every key that it wrote', async (context) => {
    const { succeed, json } = usersFolder(context);
    await succeed(`split ${caseFile} --regions parties.json --out new`);
    for (const file of ['seams.json', ...names.map((name) => `parties/${name}.json`)]) {
      expect(lost(shapeOf(json(file)), shapeOf(json(`new/${file}`)))).toEqual([]);
    }
  });

  test('the seams, files and keys serve a new run, whose outcome and results keep every key', async (context) => {
    const users = usersFolder(context);
    const run = await users.coordinate(`${flags} --outage l9`);
    const [said, ...parties] = await succeed(run, ...names.map((name) => run.join(name, `--csv ${name}-tables`)));
    expect(said).not.toContain('give it to that party');
    expect(said).toContain('3 regions');
    expect(parties).toEqual(names.map((name) => expect.stringMatching(`sync, \\d+ iterations of party "${name}"`)));
    const [outcome, stored] = [users.json('outcome.json'), pinned('parties/outcome.json')];
    expect(lost(keysOf(stored), keysOf(outcome))).toEqual([]);
    expect(outcome.Summary.cost).toBeGreaterThanOrEqual(stored.Summary.lowerBound - 0.01);
    expect(outcome.Summary.lowerBound).toBeLessThanOrEqual(stored.Summary.cost + 0.01);
    for (const name of names) {
      expect(lost(keysOf(users.json(`${name}.result.json`)), keysOf(users.json(`${name}.json`)))).toEqual([]);
    }
    expectSameColumns(users, 'tables', 'west-tables');
  });
});

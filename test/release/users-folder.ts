import { cpSync } from 'node:fs';
import { expect } from 'vitest';
import { INPUTS } from './pinned.ts';

/** Fills a workspace with a user's files, and adds `succeed`, which gives all that a command said. */
export function withFiles(workspace, stored) {
  for (const source of [INPUTS, stored]) cpSync(source, workspace.path('.'), { recursive: true });
  const succeed = async (line, options?) => {
    const { status, stdout, stderr } = await workspace.tieline(line, options);
    expect(status, stdout + stderr).toBe(0);
    return stdout + stderr;
  };
  return { ...workspace, succeed };
}

/** The checker finds a stored result valid, at the cost that it states, and knows each of its keys. */
export async function expectValid({ succeed, json }, caseFile, resultFile, flags = '') {
  const dollars = json(resultFile).Summary.cost.toLocaleString('en-US', { maximumFractionDigits: 2 });
  const said = await succeed(`verify ${caseFile} ${resultFile} ${flags}`);
  expect(said).toContain('is valid');
  expect(said).toContain(`$${dollars}`);
  expect(said).not.toMatch(/unknown/i);
}

/** Each table in the one folder is in the other too, and begins with the same columns. */
export function expectSameColumns({ list, read }, then, now) {
  const columns = (path) => read(path).split(/\r?\n/)[0].split(',');
  for (const table of list(then)) {
    const kept = columns(`${then}/${table}`);
    expect(columns(`${now}/${table}`).slice(0, kept.length)).toEqual(kept);
  }
}

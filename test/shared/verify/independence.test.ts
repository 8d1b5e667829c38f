import { resolve } from 'node:path';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

it('the checker runs no code of the resources or the solver, even by way of another module', async () => {
  const absWorkingDir = resolve(import.meta.dirname, '../../../shared');
  const options = { absWorkingDir, entryPoints: ['verify/check.ts'], bundle: true, write: false, metafile: true };
  const folders = Object.keys((await build(options)).metafile.inputs).map((path) => path.split('/')[0]);
  expect(new Set(folders)).toEqual(new Set(['verify', 'grid', 'formats', 'errors.ts']));
});

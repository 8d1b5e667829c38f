import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../../../scripts/bundle.ts';

export const DIST = join(ROOT, 'dist');

/** Runs the built command. The promise has the process as its `child`. */
export const tieline = (cwd, line, env = {}) =>
  promisify(execFile)(process.execPath, [join(DIST, 'tieline.js'), ...line.split(' ').filter(Boolean)], { cwd, env });

export const save = (folder, name, value) => writeFileSync(join(folder, name), `${JSON.stringify(value, null, 1)}\n`);

/** What the API says on each path, a line for each. */
export async function saveAnswers(folder, user, paths) {
  const lines = [];
  for (const path of paths) lines.push(`"${path}": ${JSON.stringify(await user.ok('GET', path))}`);
  writeFileSync(join(folder, 'answers.json'), `{\n${lines.join(',\n')}\n}\n`);
}

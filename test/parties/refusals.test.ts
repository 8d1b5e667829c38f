import { mkdirSync, symlinkSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { join } from '../../cli/parties/library.ts';
import { jsonResponse, serve } from '../stack/http.ts';
import { OTHER_VERSIONS, releaseSpeaking } from './other-release.ts';
import { pools } from './pool.ts';
import { handWritten } from './samples.ts';

const pool = pools();
const NO_KEYS = { AWS_ACCESS_KEY_ID: '', AWS_EC2_METADATA_DISABLED: 'true' };

describe.concurrent.each(OTHER_VERSIONS)('a party that speaks version $version', ({ version, reason }) => {
  test('is refused, and it, the coordinator and the other party all learn why', async (context) => {
    const folder = pool(context, handWritten());
    const run = await folder.coordinate('--time-limit 1 --patience 2');
    const joining = `join ${run.direct} parties/north.json --key keys/north.key --out north.json`;
    expect(await folder.launch(joining, {}, releaseSpeaking(version, folder.dist)).ended).toEqual({
      status: 2,
      output: `tieline: ${run.direct} refuses this release: the party ${reason} tieline\n`,
    });
    const told = `Party "north" was refused: the party ${reason}`;
    await run.printed(new RegExp(`warning: ${told}`));
    const failed = { status: 3, output: expect.stringMatching(`"north" did not join .* ${told}`) };
    expect(await Promise.all([run.join('south').ended, run.ended])).toEqual([failed, failed]);
  });
});

describe('a party that could not write', () => {
  /** Stands where a coordinator would, and counts the calls. */
  async function listener() {
    const calls = [];
    const server = await serve(async ({ path }) => jsonResponse(calls.push(path) && 401, {}));
    onTestFinished(() => server.close());
    return { url: server.url, calls };
  }

  const STATE = '.out.json.state';
  const obstacles = [
    ['its state, for a file', ({ write }) => write(STATE, ''), '', 'state cannot be written there: it is not a folder'],
    ['its state, for a dead link', ({ path }) => symlinkSync('gone', path(STATE)), '', 'it is not a folder'],
    [
      'an item of its state',
      ({ path }) => mkdirSync(path(`${STATE}/state.item`), { recursive: true }),
      '',
      'its state.item is a folder',
    ],
    ['its state, for its name', () => {}, `--out ${'x'.repeat(250)}`, 'its name is too long'],
    ['its transcript', ({ path }) => mkdirSync(path('sent')), '--transcript sent', 'sent: cannot be written'],
    ['its tables', ({ write }) => write('tables', ''), '--csv tables', 'tables: cannot be written'],
  ];

  test.for(obstacles)('%s, is refused before its first call', async ([, obstruct, flags, cause], context) => {
    const [folder, { url, calls }] = [pool(context, handWritten()), await listener()];
    folder.write('north.key', 'f'.repeat(64));
    obstruct(folder);
    const joined = ['--key north.key', '--party north'].map(
      (who) => folder.launch(`join ${url} parties/north.json ${who} --out out.json ${flags}`, NO_KEYS).ended,
    );
    const refused = { status: 2, output: expect.stringContaining(cause) };
    expect([await Promise.all(joined), calls]).toEqual([[refused, refused], []]);
  });

  test.for(['stateFolder', 'transcript'])("the library's %s is refused likewise", async (option, context) => {
    const [folder, { url, calls }] = [pool(context), await listener()];
    const options = { key: Buffer.from('f'.repeat(64)), [option]: folder.path('case.json/mine') };
    await expect(join(url, handWritten().parties.north, options)).rejects.toThrow(
      /mine: .*cannot be written.*: part of its path is not a folder/,
    );
    expect(calls).toEqual([]);
  });
});

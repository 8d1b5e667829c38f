import { describe, expect, test } from 'vitest';
import { OTHER_VERSIONS, releaseSpeaking } from './other-release.ts';
import { pools, succeed } from './pool.ts';
import { handWritten } from './samples.ts';

const pool = pools();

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

import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { jsonResponse, serve } from '../../stack/http.ts';
import { bundled } from '../workspace.ts';

const { workspace } = bundled();
const ENDED = { status: 'converged', regions: [] };
const ROLE_KEYS = `<AssumeRoleResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/"><AssumeRoleResult><Credentials>
<AccessKeyId>role</AccessKeyId><SecretAccessKey>s</SecretAccessKey><SessionToken>t</SessionToken>
<Expiration>2099-01-01T00:00:00Z</Expiration></Credentials></AssumeRoleResult></AssumeRoleResponse>`;

let resultText: string;
let requests: { line: string; key?: string; body: string }[];
let answers: Record<string, object>;

/** Stands in for the API, and at `/` for STS. */
const service = await serve(async ({ method, path, headers, body }) => {
  const line = `${method} ${path}`;
  requests.push({ line, key: /Credential=(\w+)/.exec(headers.authorization ?? '')?.[1], body: String(body) });
  return answers[line] ?? jsonResponse(200, { runId: 'r1', ...ENDED });
});
afterAll(() => service.close());
beforeAll(async () => {
  resultText = (await workspace().tieline('solve case.json --mode central')).stdout;
});
beforeEach(() => {
  requests = [];
  answers = {
    'GET /runs/r1/result': { status: 200, headers: {}, body: Buffer.from(resultText) },
    'POST /': { status: 200, headers: {}, body: Buffer.from(ROLE_KEYS) },
  };
});

const SOLVE = `solve case.json --endpoint ${service.url}`;
const purged = () => requests.some(({ line }) => line === 'DELETE /runs/r1?purge=true');

describe('the run is purged', () => {
  test('once its result is in the file', async () => {
    const { tieline, read } = workspace();
    expect((await tieline(`${SOLVE} --out result.json`)).status).toBe(0);
    expect([read('result.json'), purged()]).toEqual([resultText, true]);
  });

  test('if it ended with no result', async () => {
    answers['GET /runs/r1'] = jsonResponse(200, { ...ENDED, status: 'infeasible', message: 'too little' });
    expect([(await workspace().tieline(SOLVE)).status, purged()]).toEqual([3, true]);
  });

  test.each(['GET /runs/r1', 'GET /runs/r1/result'])('never when %s fails', async (line) => {
    answers[line] = jsonResponse(403, { message: 'Forbidden' });
    const { status, stderr } = await workspace().tieline(`${SOLVE} --out result.json`);
    expect([status, purged(), stderr]).toEqual([4, false, expect.stringContaining('tieline runs result r1')]);
  });

  test('never when the reader of standard output has left', async () => {
    const child = workspace().start(SOLVE);
    child.stdout.destroy();
    const [stderr] = await Promise.all([text(child.stderr), once(child, 'close')]);
    expect([purged(), stderr]).toEqual([false, expect.stringContaining('The run is kept')]);
  });
});

describe('credentials', () => {
  async function signed(flags, input = '') {
    const { tieline, write, path } = workspace();
    write('credentials', '[desk]\naws_access_key_id = desk\naws_secret_access_key = s\n');
    write('config', '[profile admin]\nsource_profile = desk\nrole_arn = arn:aws:iam::1:role/a\nmfa_serial = phone\n');
    const env = {
      ...{ AWS_SHARED_CREDENTIALS_FILE: path('credentials'), AWS_CONFIG_FILE: path('config'), AWS_PROFILE: 'desk' },
      ...{ AWS_ACCESS_KEY_ID: 'environment', AWS_SECRET_ACCESS_KEY: 's' },
      ...{ AWS_ENDPOINT_URL: service.url, AWS_EC2_METADATA_DISABLED: 'true' },
    };
    const outcome = await tieline(`${SOLVE} --out result.json ${flags}`, { env, input });
    return { ...outcome, keys: [...new Set(requests.map(({ key }) => key))] };
  }

  test('keys in the environment beat AWS_PROFILE', async () => {
    expect((await signed('')).keys).toEqual(['environment']);
  });

  test('--aws-profile beats them, in silence', async () => {
    expect(await signed('--aws-profile desk')).toMatchObject({
      keys: ['desk'],
      stderr: expect.not.stringContaining('WARNING'),
    });
  });

  test('a profile with MFA asks for one code, and signs as its role', async () => {
    const { keys, stderr } = await signed('--aws-profile admin', '123456\n');
    expect([keys, stderr.match(/MFA code for phone/g)]).toEqual([['desk', 'role'], ['MFA code for phone']]);
    expect(stderr).not.toMatch(/NodeVersionSupportWarning|AWS SDK/);
    expect(requests[0].body).toMatch(/SerialNumber=phone.*TokenCode=123456/);
  });

  test.each([
    ['--aws-profile admin', 'six-digit MFA code'],
    ['--aws-profile dsek', 'did you mean "desk"'],
  ])('%s with nothing typed sends nothing', async (flags, message) => {
    expect(await signed(flags)).toMatchObject({ status: 2, keys: [], stderr: expect.stringContaining(message) });
  });
});

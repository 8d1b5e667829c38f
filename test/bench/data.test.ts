import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { fetchFile } from '../../bench/data.ts';

/** The SHA-256 of "abc", from FIPS 180-2. */
const sha256 = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad';

test('a download is kept only if it has the listed checksum', async () => {
  const server = createServer((request, response) => response.end(request.url?.slice(1))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const folder = mkdtempSync(join(tmpdir(), 'tieline-fetch-'));
  onTestFinished(() => {
    server.close();
    rmSync(folder, { recursive: true });
  });
  const served = (text) => ({
    path: 'cases/a',
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${text}`,
    sha256,
  });

  await expect(fetchFile(served('abd'), folder)).rejects.toThrow('listed checksum');
  expect(readdirSync(folder)).toEqual([]);
  await fetchFile(served('abc'), folder);
  expect(readFileSync(join(folder, 'cases/a'), 'utf8')).toBe('abc');
});

// Records what a release stores and offers, in a folder of fixtures that is named after the package's version.
// Run it once, at the release's commit and after `npm run build`:
//   node --import tsx test/release/capture.ts
// An argument names the folder instead, for a release that kept the version of the one before it.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { version } from '../../package.json';
import { captureFiles, captureParties } from './capture/files.ts';
import { capturePool } from './capture/pool.ts';
import { captureService } from './capture/service.ts';
import { captureSurface } from './capture/surface.ts';
import { FIXTURES } from './pinned.ts';

const folder = join(FIXTURES, process.argv[2] ?? version);
// Fails if this version is pinned already.
mkdirSync(folder);
const scratch = mkdtempSync(join(tmpdir(), 'tieline-capture-'));
try {
  await captureFiles(folder);
  await captureParties(join(folder, 'parties'));
  await captureService(folder, join(scratch, 'service'));
  await capturePool(join(folder, 'pool'), join(scratch, 'pool'));
  await captureSurface(folder, join(scratch, 'surface'));
} catch (error) {
  rmSync(folder, { recursive: true });
  throw error;
} finally {
  rmSync(scratch, { recursive: true });
}

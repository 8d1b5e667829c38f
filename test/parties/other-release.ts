import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';

/** An older and a newer version of the protocol, each with what the coordinator says of a party that speaks it. */
export const OTHER_VERSIONS = [
  [PROTOCOL_VERSION - 1, 'the party'],
  [PROTOCOL_VERSION + 1, 'the coordinator'],
].map(([version, older]) => ({
  version,
  reason: `speaks version ${version} of the protocol, and the coordinator version ${PROTOCOL_VERSION}; ${older} must upgrade`,
}));

/** Copies the bundled command as a release that speaks another version of the protocol, and gives its path. */
export function releaseSpeaking(version, dist) {
  const copy = `${dist}-${version}`;
  cpSync(dist, copy, { recursive: true });
  for (const name of readdirSync(copy).filter((file) => file.endsWith('.js'))) {
    const text = readFileSync(join(copy, name), 'utf8');
    writeFileSync(join(copy, name), text.replace(/(?<=var PROTOCOL_VERSION = )\d+/, version));
  }
  return join(copy, 'tieline.js');
}

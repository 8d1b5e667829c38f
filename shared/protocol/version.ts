import { quote } from '../formats/messages.ts';
import { PROTOCOL_VERSION } from './items.ts';

/** A party says in this header of each call to a coordinator on AWS which version of the protocol it speaks. */
export const PROTOCOL_HEADER = 'tieline-protocol';

/** Release 0.1.0 sends no such header. */
const UNSTATED_VERSION = 2;

export const versionIn = (header: string | undefined): number =>
  header !== undefined && /^\d{1,3}$/.test(header) ? Number(header) : UNSTATED_VERSION;

/** What the coordinator tells a party that it refuses. */
export function otherProtocol(version: number): string {
  const older = version < PROTOCOL_VERSION ? 'the party' : 'the coordinator';
  return (
    `the party speaks version ${version} of the protocol, and the coordinator version ${PROTOCOL_VERSION}; ` +
    `${older} must upgrade tieline`
  );
}

/** The same, for everyone else. */
export const refusalSentence = (party: string, version: number): string =>
  `Party ${quote(party)} was refused: ${otherProtocol(version)}.`;

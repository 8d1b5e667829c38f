import { readSource, type Source } from '../files/read.ts';
import { Connection, coordinatorUrl } from './connection.ts';
import { readKey } from './keys.ts';
import { transcribeTo } from './transcript.ts';

export async function keyedLine(
  url: string,
  given: { key: Source; ca?: Source; transcript?: string },
): Promise<Connection> {
  const { key, ca, transcript } = given;
  const address = coordinatorUrl(url);
  const credentials = {
    key: await readKey(key),
    ca: ca === undefined ? undefined : (await readSource(ca, 'ca')).bytes,
  };
  return new Connection(address, credentials, transcribeTo(transcript));
}

import { Sha256 } from '@aws-crypto/sha256-js';
import { SignatureV4 } from '@smithy/signature-v4';
import { InputError } from '../../shared/errors.ts';
import { isLocal } from './address.ts';
import { findIdentity } from './credentials.ts';

type Headers = Record<string, string>;

/** Gives the headers that make a request acceptable to the API. */
export type Signer = (method: string, url: URL, headers: Headers, body?: Uint8Array) => Promise<Headers>;

/**
 * A stack on this machine needs no signature. It gets one only from keys in the environment or a profile that the
 * user chose for this command, so that nothing is looked for on the network.
 */
export async function signerFor(endpoint: URL, awsProfile?: string): Promise<Signer> {
  const local = isLocal(endpoint);
  const hasKeys = process.env.AWS_ACCESS_KEY_ID && process.env.AWS_SECRET_ACCESS_KEY;
  if (local && !hasKeys && awsProfile === undefined) return async (_method, _url, headers) => headers;

  const identity = await findIdentity(awsProfile);
  const named = /\.execute-api\.([a-z\d-]+)\./.exec(endpoint.hostname)?.[1];
  const region = named ?? identity.region ?? (local ? 'us-east-1' : undefined);
  if (!region) throw new InputError(`--endpoint: ${endpoint.host} does not name its AWS region; set AWS_REGION`);

  const { credentials } = identity;
  const signature = new SignatureV4({ service: 'execute-api', region, credentials, sha256: Sha256 });
  return async (method, url, headers, body) => {
    const { protocol, hostname, host, pathname: path, searchParams } = url;
    const query = Object.fromEntries(searchParams);
    return (await signature.sign({ method, protocol, hostname, path, query, headers: { ...headers, host }, body }))
      .headers;
  };
}

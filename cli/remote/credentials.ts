import { createInterface } from 'node:readline';
import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { parseKnownFiles } from '@smithy/core/config';
import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { unknownName } from '../../shared/formats/suggest.ts';
import { printable } from '../terminal/print.ts';

interface Keys {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

export interface Identity {
  /** Keys at hand, or a way to get them that may use the network or ask the user. */
  credentials: Keys | (() => Promise<Keys>);
  /** The region of the environment, or else of the profile. */
  region?: string;
}

/**
 * The credentials that the AWS CLI would use. The SDK's own chain differs: it lets `AWS_PROFILE` beat keys in the
 * environment, puts a web identity after the profile's keys, and passes over a profile that does not exist.
 */
export async function findIdentity(chosenProfile?: string): Promise<Identity> {
  const { env } = process;
  const named = chosenProfile ?? (env.AWS_PROFILE || env.AWS_DEFAULT_PROFILE || undefined);
  const profiles = await parseKnownFiles({});
  const profile = profiles[named ?? 'default'] ?? {};
  const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || profile.region;
  const envKeys = keysOf(env.AWS_ACCESS_KEY_ID, env.AWS_SECRET_ACCESS_KEY, env.AWS_SESSION_TOKEN);
  if (envKeys && chosenProfile === undefined) return { credentials: envKeys, region };
  if (named !== undefined && !Object.hasOwn(profiles, named)) {
    const source = chosenProfile === undefined ? 'AWS_PROFILE' : '--aws-profile';
    throw new InputError(`${source}: ${unknownName('AWS profile', named, Object.keys(profiles))}`);
  }
  // On Node 20 the SDK warns, in nine lines, about its own later releases. The one that is bundled here stays as it is.
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const clientConfig = { region: region ?? 'us-east-1' };
  if (chosenProfile === undefined && env.AWS_WEB_IDENTITY_TOKEN_FILE && !profile.role_arn) {
    const { fromTokenFile } = await import('@aws-sdk/credential-provider-web-identity');
    return { credentials: explained(fromTokenFile({ clientConfig })), region };
  }
  // Given a profile, the SDK's chain warns of the keys in the environment, which were passed over on purpose.
  const logger = { debug() {}, info() {}, warn() {}, error() {} };
  const chain = defaultProvider({ profile: named, mfaCodeProvider: askForCode, clientConfig, logger });
  return { credentials: explained(chain), region };
}

function keysOf(accessKeyId?: string, secretAccessKey?: string, sessionToken?: string): Keys | undefined {
  return accessKeyId && secretAccessKey
    ? { accessKeyId, secretAccessKey, sessionToken: sessionToken || undefined }
    : undefined;
}

const explained = (provider: () => Promise<Keys>) => () =>
  provider().catch((error) => {
    if (error instanceof InputError) throw error;
    throw new InputError(`no AWS credentials to sign with (${error.message}); log in, or give --aws-profile`, {
      cause: error,
    });
  });

async function askForCode(device: string): Promise<string> {
  process.stderr.write(`MFA code for ${printable(device)}: `);
  const lines = createInterface({ input: process.stdin, terminal: false });
  const { value = '' } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (!process.stdin.isTTY) process.stderr.write('\n');
  const code = value.replace(/\s/g, '');
  if (/^\d{6}$/.test(code)) return code;
  throw new InputError(`the AWS profile needs a six-digit MFA code on standard input, but got ${quote(value)}`);
}

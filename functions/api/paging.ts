import { InputError } from '../../shared/errors.ts';

const LONGEST_TOKEN = 1024;

export const tokenOf = (place?: string) => place && Buffer.from(place).toString('base64url');

/** Where the page before ended. */
export function placeOf(nextToken?: string): string | undefined {
  if (!nextToken) return undefined;
  const place = Buffer.from(nextToken, 'base64url').toString();
  if (tokenOf(place) === nextToken && nextToken.length <= LONGEST_TOKEN) return place;
  throw new InputError('nextToken: this is not a token from an earlier page');
}

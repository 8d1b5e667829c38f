import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';

export type Query = Record<string, string | number | boolean | undefined>;

export const isLocal = ({ hostname }: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

export function parseEndpoint(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new InputError(`--endpoint: ${quote(text)} is not an address that starts with https:// or http://`);
  }
  if (!isLocal(url) && url.protocol !== 'https:') {
    throw new InputError(`--endpoint: ${url.host} is not this machine, so its address must start with https://`);
  }
  return url;
}

/** As a signature encodes it: everything but letters, digits and `-._~`. Then what is sent is what was signed. */
const encoded = (text: string) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** A gateway may decode these before it routes a request, which would then reach another route or another grid. */
export function refuseUnsafeName(name: string): void {
  const [mark] = /[/\\?#%\p{Cc}]/u.exec(name) ?? [];
  if (mark !== undefined)
    throw new InputError(`${quote(name)} holds ${quote(mark)}, which is not safe in a signed path`);
}

/** A name as one segment of a path. */
export function segment(name: string): string {
  // However they are encoded, these mean "here" and "one up".
  if (/^\.{0,2}$/.test(name)) throw new InputError(`${quote(name)} cannot be a name in a path`);
  return encoded(name);
}

/** With its `?`, sorted and encoded as it will be signed; or nothing. */
export function queryString(query: Query): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    value === undefined ? [] : [`${encoded(key)}=${encoded(String(value))}`],
  );
  return pairs.length === 0 ? '' : `?${pairs.sort().join('&')}`;
}

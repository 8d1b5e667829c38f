/** What some file system takes for a path, a device or a hidden file, and `%` itself. */
const UNSAFE = /[\p{Cc}/\\:*?"<>|%]|^[.\s-]|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))./giu;

/** A party's name as that of a file in one folder, with such characters written as in a URL. */
export function fileNameOf(party: string, extension: 'json' | 'xlsx' | 'csv' | 'key'): string {
  const escaped = (mark: string) => Buffer.from(mark).toString('hex').toUpperCase().replace(/../g, '%$&');
  return `${party.replace(UNSAFE, escaped)}.${extension}`;
}

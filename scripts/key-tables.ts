/** The manual's tables of the native format's keys, made from the schemas that read and write it. */
import { PARAMETER_KEYS } from '../shared/formats/ucjl/parameters.ts';
import type { Key, Keys } from '../shared/formats/ucjl/schema.ts';
import { SECTIONS } from '../shared/formats/ucjl/sections.ts';

const START = '<!-- `npm run docs:keys` writes the rest of this page from the schemas. -->';
const OWN = '\\*';

function defaultOf({ otherwise, fallback }: Key<unknown>): string {
  if (otherwise !== undefined || fallback === undefined) return otherwise ?? '';
  if (typeof fallback === 'number') return Number.isFinite(fallback) ? String(fallback) : 'none';
  return `\`${typeof fallback === 'string' ? fallback : JSON.stringify(fallback)}\``;
}

function table(title: string, keys: Keys): string {
  const listed = Object.values(keys).filter(({ unlisted }) => !unlisted);
  const rows = [
    ['key', 'default', 'note'],
    ...listed.map((key) => [
      `\`${key.name}\`${key.own ? OWN : ''}${key.perStep ? ' (t)' : ''}`,
      defaultOf(key),
      key.note ?? '',
    ]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  return [`### ${title}`, '', ...lines].join('\n');
}

/** The page, with all that follows its marker written anew. */
export function withKeyTables(page: string): string {
  const sections = [...SECTIONS].flatMap(([section, types]) =>
    types.map(({ schema: { type, typeRequired, own, keys } }, position) => {
      const usual = position === 0 && !typeRequired ? ' or none' : '';
      return table(`\`${section}\`${own ? OWN : ''}${type ? `, with the \`Type\` \`${type}\`${usual}` : ''}`, keys);
    }),
  );
  return `${[page.split(START)[0] + START, table('`Parameters`', PARAMETER_KEYS), ...sections].join('\n\n')}\n`;
}

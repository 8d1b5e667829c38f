import { InputError } from '../../errors.ts';
import { quote } from '../messages.ts';
import { isRemark } from '../remarks.ts';
import { unknownName } from '../suggest.ts';
import type { Header } from './headers.ts';
import type { CsvTable } from './read.ts';

/** For each column's documented name, the `headerKey`s that mean it. */
export type Spellings<Name extends string> = Record<Name, RegExp>;

export function columnNamed<Name extends string>(spellings: Spellings<Name>, key: string): Name | undefined {
  return (Object.keys(spellings) as Name[]).find((name) => spellings[name].test(key));
}

/** The position of each known column. Any other header, remarks aside, is refused unless `isOther` accepts it. */
export function findColumns<Name extends string>(
  { headers, indexColumns }: CsvTable,
  spellings: Spellings<Name>,
  isOther: (header: Header) => boolean = () => false,
): Partial<Record<Name, number>> {
  const positions: Partial<Record<Name, number>> = {};
  for (const [position, header] of headers.entries()) {
    if (!header.text || indexColumns.includes(position) || isOther(header)) continue;
    const name = columnNamed(spellings, header.key);
    if (!name && isRemark(header.label)) continue;
    if (!name) throw new InputError(unknownName('column', header.text, Object.keys(spellings)));
    const first = positions[name];
    if (first !== undefined) {
      const both = `as ${quote(headers[first].text)} and as ${quote(header.text)}`;
      throw new InputError(`column "${name}" is defined twice, ${both}`);
    }
    positions[name] = position;
  }
  return positions;
}

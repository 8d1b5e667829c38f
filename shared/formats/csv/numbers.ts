import { InputError } from '../../errors.ts';
import { quote } from '../messages.ts';

type Mark = '.' | ',';

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** 1,234 and 1.234 are each a thousand in one country and a little over one in another. */
const EITHER_WAY = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  '.': /^[-+]?[1-9]\d{0,2}(?:[,\s'’]\d{3}){1,5}(?:\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}(?:[.\s'’]\d{3}){1,5}(?:,\d*)?$/,
};

function parseWith(mark: Mark, cell: string): number | undefined {
  const text = cell.replace('\u2212', '-');
  const digits = GROUPED[mark].test(text) ? text.replace(mark === '.' ? /[,\s'’]/g : /[.\s'’]/g, '') : text;
  if (mark === ',' && digits.includes('.')) return undefined;
  const plain = mark === ',' ? digits.replace(',', '.') : digits;
  return PLAIN.test(plain) ? Number(plain) : undefined;
}

/**
 * Reads the numbers of one table. A cell such as 1,234 takes its decimal mark from the table's other cells, or
 * else from the separator: semicolons go with decimal commas. Where neither decides, it is refused.
 */
export function numberParser(cells: Iterable<string>, separator: string | undefined) {
  const seen = new Set<Mark>();
  for (const cell of cells) {
    const [point, comma] = [parseWith('.', cell), parseWith(',', cell)];
    if ((point === undefined) !== (comma === undefined)) seen.add(point === undefined ? ',' : '.');
  }
  const customary: Mark = separator === ';' ? ',' : '.';
  return (cell: string, knownMark?: Mark): number => {
    if (/^\+?inf(inity)?$/i.test(cell)) return Infinity;
    const [point, comma] = [parseWith('.', cell), parseWith(',', cell)];
    const value = point ?? comma;
    if (value === undefined) throw new InputError(`expected a number, found ${quote(cell)}`);
    if (!EITHER_WAY.test(cell)) return value;
    const usual = seen.size === 0 && cell.includes(customary) ? customary : undefined;
    const mark = seen.size === 1 ? [...seen][0] : (knownMark ?? usual);
    if (mark) return parseWith(mark, cell) ?? value;
    throw new InputError(`${quote(cell)} could be ${point} or ${comma}; drop the thousands mark, or add a decimal`);
  };
}

import { InputError } from '../../errors.ts';
import { quote, type Warnings } from '../messages.ts';
import { isRemark } from '../remarks.ts';
import { nearest } from '../suggest.ts';
import { ATTRIBUTES, type Attributes, type List } from './attributes.ts';
import { attributeOf, type Sheet } from './sheet.ts';

const has = (names: string[], attribute: string) =>
  names.includes(attribute) || names.includes(attribute.replace(/\d+$/, '#'));

const activeIn = ({ fixed, varying, refused }: Attributes) => [
  ...fixed,
  ...varying,
  ...Object.values(refused).flatMap(Object.keys),
];

/** Tells of each column of a table that is no attribute of PyPSA's. */
export function warnOfColumns(list: List, sheet: Sheet, warnings: Warnings): void {
  for (const header of sheet.headers.slice(1).filter(Boolean)) {
    warnIfUnknown(list, sheet, attributeOf(header), `${sheet.name}: ${header}`, warnings);
  }
}

/** Tells of a series that nothing asked for, unless PyPSA's attribute of that name has no effect here. */
export function warnOfSeries(list: List, sheet: Sheet, attribute: string, fileName: string, warnings: Warnings): void {
  if (has(ATTRIBUTES[list].fixed, attribute)) {
    warnings.add('Series of attributes that cannot vary in time were not read', fileName);
  } else warnIfUnknown(list, sheet, attribute, fileName, warnings);
}

/** PyPSA lets a table carry any column, so one that is merely like an attribute cannot be refused. */
function warnIfUnknown(list: List, sheet: Sheet, attribute: string, place: string, warnings: Warnings): void {
  const active = activeIn(ATTRIBUTES[list]);
  if (has(active, attribute) || has(ATTRIBUTES[list].idle, attribute) || isRemark(attribute)) return;
  if (has(active, attribute.replace(/_?[([].*/, ''))) {
    throw new InputError(`${quote(place)}: PyPSA's columns carry no unit; drop it, and give the values in PyPSA's own`);
  }
  const meant = nearest(
    attribute,
    active.filter((one) => !one.endsWith('#') && sheet.columnOf(one) === undefined),
  );
  const isSlip = meant !== undefined && meant.length <= attribute.length + 2;
  const what = isSlip ? `may be meant as "${meant}"` : "is none of PyPSA's attributes";
  warnings.add(`As in PyPSA, what ${what} is not read`, place);
}

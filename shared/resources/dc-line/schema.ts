import { InputError } from '../../errors.ts';
import { orAbsent, reference, requireRange, type Schema, series, single } from '../../formats/ucjl/schema.ts';
import { finite, positive, type Reader, signedLimit } from '../../formats/values.ts';
import type { Series } from '../../grid/case.ts';
import { bidKey, quantityKey, VIRTUAL } from '../virtual.ts';
import type { DcLine } from './line.ts';

/** What stands for "no limit". With none at all, any difference in price would leave the cost without a lower bound. */
const UNLIMITED_MW = 1e5;

const flowLimit: Reader<number> = (value) => {
  const mw = signedLimit(value);
  return Number.isFinite(mw) ? mw : Math.sign(mw) * UNLIMITED_MW;
};

const negated = (values: Series) => values.map((value) => 0 - value);

const KEYS = {
  from: reference('Source bus', 'buses'),
  to: reference('Target bus', 'buses', { note: 'It may be in another island.' }),
  maxMw: series('Maximum flow (MW)', flowLimit, { note: 'At the source. No limit is taken as 100,000.' }),
  minMw: orAbsent(series('Minimum flow (MW)', flowLimit), 'minus the maximum'),
  efficiency: single('Efficiency', positive, {
    fallback: 1,
    note: 'The target gets this times the flow, whatever its sign. So a flow in reverse gains power, with a warning: for losses both ways, use two one-way lines.',
  }),
  cost: series('Cost ($/MW)', finite, { fallback: 0, note: 'Times the flow, whatever its sign.' }),
};

export const schema: Schema<DcLine, typeof KEYS> = {
  section: 'DC lines',
  noun: 'DC line',
  own: true,
  rare: true,
  keys: KEYS,
  toElement(fields) {
    if (fields.from === fields.to) throw new InputError('its source and target are the same bus');
    const line = { ...fields, minMw: fields.minMw ?? negated(fields.maxMw) };
    requireRange(KEYS, line, 'minMw', 'maxMw');
    return line;
  },
  toFields: (line) => line,
};

const UTC_KEYS = {
  to: reference('Source bus', 'buses', { note: 'It injects here.' }),
  from: reference('Sink bus', 'buses', { note: 'It withdraws here.' }),
  bid: bidKey('It is solved and reported as a DC line from the sink to the source.'),
  maxMw: quantityKey,
};

export const virtualSchema: Schema<DcLine, typeof UTC_KEYS> = {
  ...VIRTUAL,
  type: 'UTC',
  keys: UTC_KEYS,
  toElement: ({ bid, ...fields }, { horizon }) => ({
    ...fields,
    minMw: horizon.constant(0),
    efficiency: 1,
    cost: negated(bid),
    virtual: true,
  }),
  toFields: (line) => ({ ...line, bid: negated(line.cost) }),
};

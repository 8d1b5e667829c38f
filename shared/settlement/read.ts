import { eachNamed, memberOf, members, openRecord } from '../formats/records.ts';
import {
  finite,
  listOf,
  name,
  numberWhere,
  oneOf,
  optional,
  type Reader,
  text,
  wholeNumber,
} from '../formats/values.ts';
import { type PoolStatement, RULES, START_REASONS, type Statement } from './statement.ts';

const PAYMENTS = {
  energyPayment: finite,
  reservePayment: finite,
  contractPayment: finite,
  topUp: finite,
  payment: finite,
};

const unknown = optional(finite, null);
const FIGURES = {
  aloneCost: unknown,
  alonePenalties: unknown,
  cost: finite,
  ...PAYMENTS,
  netCost: finite,
  benefit: unknown,
};

const byParty =
  <T>(read: Reader<T>): Reader<Record<string, T>> =>
  (value) =>
    Object.fromEntries(eachNamed('party', members(value), (entry, party) => [party, read(entry)]));

const COMMON = {
  formatVersion: numberWhere(
    'version 1, the only one that this release reads',
    (version) => version === 1,
  ) as Reader<1>,
  rule: oneOf(...RULES),
  missing: listOf(name),
  notes: listOf(text),
};

const readStatement: Reader<Statement> = openRecord({
  ...COMMON,
  party: name,
  share: finite,
  ...FIGURES,
  sharedCost: finite,
  ties: listOf(openRecord({ name, neighbour: name, payment: finite, farPrice: listOf(finite) })),
  reserves: listOf(openRecord({ name, payment: finite, totalMw: listOf(finite) })),
  contracts: listOf(openRecord({ name, neighbour: name, payment: finite })),
  units: listOf(
    openRecord({
      name,
      revenue: finite,
      cost: finite,
      loss: finite,
      starts: listOf(openRecord({ step: wholeNumber, reason: oneOf(...START_REASONS), why: text })),
    }),
  ),
  digests: optional(byParty(text)),
  salt: optional(text),
  hours: optional(listOf(openRecord({ from: text, ...FIGURES }))),
});

/** The `Settlement` of a result: one party's statement, or each party's by its name. */
export const readStatements: Reader<Statement[]> = (value) =>
  typeof memberOf(value, 'formatVersion') === 'number'
    ? [readStatement(value)]
    : Object.values(byParty(readStatement)(value));

const POOL_FIGURES = { saving: unknown, parties: byParty(openRecord(PAYMENTS)) };

/** That of a coordinator's outcome or plan. */
export const readPoolStatement: Reader<PoolStatement> = openRecord({
  ...COMMON,
  ...POOL_FIGURES,
  transfers: listOf(openRecord({ from: name, to: name, amount: finite })),
  digests: byParty(text),
  hours: optional(listOf(openRecord({ from: text, ...POOL_FIGURES }))),
});

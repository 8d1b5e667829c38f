/** Settlements over time. Each hour counts once, by the last plan that covers it. */
import { group } from 'd3-array';
import { HOUR_MS } from '../operations/time.ts';
import { added, addedIfKnown } from './cents.ts';
import { transfersOf } from './rules.ts';
import {
  type Figures,
  PAYMENT_PARTS,
  type Payments,
  type PoolFigures,
  type PoolStatement,
  type Statement,
} from './statement.ts';

/** What one run books for one holder: a party's `Figures`, or the coordinator's `PoolFigures`. */
export interface Booking<Row> {
  /** Its run, or else its file. */
  id: string;
  /** A plan's place in time. A result with none counts whole. */
  span?: { made: string; from: string; until: string };
  /** Undefined while it is not settled. */
  settled?: Brief<Row>;
}

/** A statement, without what is too long to list for every plan. */
export type Brief<Row> = Row & { notes: string[]; hours?: (Row & { from: string })[] };

export const briefOf = ({ ties, reserves, contracts, units, digests, salt, ...brief }: Statement) => brief;
export const poolBriefOf = ({ digests, transfers, ...brief }: PoolStatement) => brief;

export interface Period {
  fromMs?: number;
  untilMs?: number;
  /** A later hour has been kept only if a plan begins with it. */
  nowMs: number;
}

export interface Entries<Row> {
  /** In order of time. `from` is an hour's start, and absent for a result that counts whole. */
  rows: (Row & { from?: string; id: string })[];
  notes: string[];
}

export function entriesIn<Row>(bookings: readonly Booking<Row>[], period: Period): Entries<Row> {
  const distinct = [...new Map(bookings.map((booking) => [booking.id, booking])).values()];
  const plans = distinct.flatMap(({ span, ...booking }) => (span ? [{ ...booking, ...span }] : []));
  plans.sort((a, b) => a.from.localeCompare(b.from) || a.made.localeCompare(b.made));
  const keptUntilMs = Math.max(period.nowMs, ...plans.map(({ from }) => Date.parse(from)));
  const { fromMs = -Infinity, untilMs = Infinity } = period;
  const byHour = new Map<number, (typeof plans)[number]>();
  for (const plan of plans) {
    const endMs = Math.min(Date.parse(plan.until), untilMs, keptUntilMs + 1);
    for (let ms = Date.parse(plan.from); ms < endMs; ms += HOUR_MS) if (ms >= fromMs) byHour.set(ms, plan);
  }
  const hours = [...byHour].sort(([a], [b]) => a - b);
  const isBounded = period.fromMs !== undefined || period.untilMs !== undefined;
  const timeless = distinct.filter(({ span }) => !span);
  const counted = [
    ...hours.map(([ms, { id, settled }]) => ({
      id,
      settled,
      row: settled?.hours?.find(({ from }) => Date.parse(from) === ms),
    })),
    ...(isBounded ? [] : timeless).map(({ id, settled }) => ({ id, settled, row: settled })),
  ];
  const spanned = hours.length > 0 ? (hours[hours.length - 1][0] - hours[0][0]) / HOUR_MS + 1 : 0;
  const left = {
    'Hours that no plan covers': spanned - hours.length,
    'Hours or results that are not settled': counted.filter(({ row }) => !row).length,
    'Results that have no clock times': isBounded ? timeless.length : 0,
  };
  return {
    rows: counted.flatMap(({ id, row }) => (row ? [{ ...row, id }] : [])),
    notes: [
      ...Object.entries(left).flatMap(([what, count]) => (count > 0 ? [`${what} are left out: ${count}.`] : [])),
      ...countedNotes(counted.map(({ settled, row }) => (row && settled ? settled.notes : []))),
    ],
  };
}

/** Each note once, saying in how many of these hours or results it stands. */
export const countedNotes = (byEntry: readonly string[][]): string[] =>
  [...group(byEntry.flat(), (note) => note)].map(([note, { length }]) =>
    length < byEntry.length ? `In ${length} of ${byEntry.length}: ${note}` : note,
  );

function totalPayments(rows: readonly Payments[]): Payments {
  const keys = [...PAYMENT_PARTS, 'payment'] as const;
  return Object.fromEntries(keys.map((key) => [key, added(rows.map((row) => row[key]))])) as Payments;
}

export const totalFigures = (rows: readonly Figures[]): Figures => ({
  aloneCost: addedIfKnown(rows.map(({ aloneCost }) => aloneCost)),
  alonePenalties: addedIfKnown(rows.map(({ alonePenalties }) => alonePenalties)),
  cost: added(rows.map(({ cost }) => cost)),
  ...totalPayments(rows),
  netCost: added(rows.map(({ netCost }) => netCost)),
  benefit: addedIfKnown(rows.map(({ benefit }) => benefit)),
});

/** The saving is that of the rows that have one, and the notes say so. */
export function poolTotals({ rows, notes }: Entries<PoolFigures>) {
  const byParty = group(
    rows.flatMap(({ parties }) => Object.entries(parties)),
    ([party]) => party,
  );
  const parties = Object.fromEntries(
    [...byParty].map(([party, own]) => [party, totalPayments(own.map(([, payments]) => payments))]),
  );
  const savings = rows.flatMap(({ saving }) => saving ?? []);
  const partial = savings.length < rows.length ? [`The saving is known for ${savings.length} of ${rows.length}.`] : [];
  return {
    saving: savings.length > 0 ? added(savings) : null,
    parties,
    transfers: transfersOf(parties),
    notes: [...notes, ...partial],
  };
}

/** All that `tieline statement` has read. */
export interface Holders {
  parties: Map<string, Booking<Figures>[]>;
  coordinator: Booking<PoolFigures>[];
}

export interface PeriodStatement {
  parties: ({ party: string } & Entries<Figures>)[];
  coordinator?: Entries<PoolFigures>;
}

export function periodStatement({ parties, coordinator }: Holders, period: Period): PeriodStatement {
  return {
    parties: [...parties].map(([party, bookings]) => ({ party, ...entriesIn(bookings, period) })),
    coordinator: coordinator.length > 0 ? entriesIn(coordinator, period) : undefined,
  };
}

/** The first hour that is counted, and the end of the last. Undefined if nothing has a clock time. */
export function spanOf({ parties, coordinator }: PeriodStatement): { fromMs: number; untilMs: number } | undefined {
  const times = [...parties, ...(coordinator ? [coordinator] : [])].flatMap(({ rows }) =>
    rows.flatMap(({ from }) => (from ? [Date.parse(from)] : [])),
  );
  return times.length > 0 ? { fromMs: Math.min(...times), untilMs: Math.max(...times) + HOUR_MS } : undefined;
}

/** The coordinator's side: from its books and the parties' claims, what each party pays. */

import { sum } from '../admm/vectors.ts';
import { boundaryEntries, dcTiesFrom } from '../grid/public-grid.ts';
import { horizonOf } from '../grid/scenarios.ts';
import { formatTime, HOUR_MS } from '../operations/time.ts';
import type { Award, Claim } from '../protocol/settlement.ts';
import type { Books } from './books.ts';
import { apportioned, cancelling, toDollars } from './cents.ts';
import { type Lines, linesOf, type Market, partsIn, sharedCosts } from './market.ts';
import { notesOf } from './notes.ts';
import { runningTopUps, type Standing, sharedSavings, topUps, transfersOf } from './rules.ts';
import { PAYMENT_PARTS, type Payments, type PoolFigures, type PoolStatement, type Rule } from './statement.ts';
import { sharesOf } from './terms.ts';

/** One party in one period, in cents. A saving that is missing counts as no gain. */
type Row = Omit<Payments, 'payment'> & Standing & { party: string };

/** What an hourly pool's next plan goes on from: where the parties stood when this one began, and what it books for each hour. */
export interface Carry {
  fromMs: number;
  before: (Standing & { party: string })[];
  hours: Row[][];
}

export interface Settled {
  /** By party. */
  awards: Award[];
  statement: PoolStatement;
  carry: Carry;
}

/** By party: its claim and its digest, if it has given them. */
export type Lodged = readonly { claim?: Claim; digest?: string }[];

/** `earlier` is the settlement of the plan that this one replaces. */
export function settle(books: Books, lodged: Lodged, earlier?: Carry): Settled {
  const { pool, hourly } = books;
  const names = pool.partition.map(({ name }) => name);
  const claims = lodged.map(({ claim }, party) => claim && (fits(claim, books, party) ? claim : UNFIT));
  const savings = claims.map((claim) => claim?.savingCents ?? undefined);
  const missing = names.filter((_, party) => !savings[party]);
  const rule = missing.length > 0 ? 'prices' : pool.settlement.rule;
  const market = marketOf(books, claims);
  const lines = allLines(market, books, rule);
  const shared = names.map((_, party) => sharedCosts(market, books.overflows, party));

  const carry = carriedTo(hourly?.fromMs ?? 0, names, earlier);
  const unsettled = shared[0].map((_, period) =>
    names.map((party, at): Row => {
      const frozen = hourly?.held.includes(party) && carry.hours[period]?.find((row) => row.party === party);
      if (frozen) return frozen;
      const [energyPayment, reservePayment, contractPayment] = partsIn(lines[at], period);
      const saving = savings[at]?.[period];
      const benefit = saving === undefined ? 0 : saving - shared[at][period] + energyPayment + reservePayment;
      return { party, energyPayment, reservePayment, contractPayment, topUp: 0, benefit };
    }),
  );
  const hours = booked(unsettled, carry.before, sharesOf(pool), missing.length > 0 ? undefined : rule);
  const totals = totalsOf(hours);
  const whole = missing.length > 0 || rule === 'savings' ? totals : toppedUp(totalsOf(unsettled), topUps);

  const notes = notesOf(books, {
    rule,
    failed: names.filter((_, party) => claims[party] && !savings[party]),
    silent: names.filter((name, party) => !claims[party] && !hourly?.held.includes(name)),
    costsMore: missing.length === 0 && sum(whole.map(({ benefit }) => benefit)) < 0,
  });
  const digests = lodged.flatMap(({ digest }, party) => (digest ? [{ party: names[party], digest }] : []));
  const figures = figuresOf(whole, missing);
  return {
    awards: names.map((_, party) => ({
      rule,
      ...lines[party],
      sharedCents: shared[party],
      topUpCents: whole[party].topUp,
      bookedTopUpCents: hours.map((rows) => rows[party].topUp),
      missing,
      notes,
      digests,
    })),
    statement: {
      formatVersion: 1,
      rule,
      ...figures,
      transfers: transfersOf(figures.parties),
      missing,
      notes,
      digests: Object.fromEntries(digests.map(({ party, digest }) => [party, digest])),
      hours:
        hourly &&
        hours.map((rows, h) => ({ from: formatTime(hourly.fromMs + h * HOUR_MS), ...figuresOf(rows, missing) })),
    },
    carry: { ...carry, hours },
  };
}

const UNFIT: Claim = { savingCents: null, sourcePrices: [] };

function fits({ savingCents, sourcePrices }: Claim, { pool, periodSteps }: Books, party: number): boolean {
  const { steps } = pool.grid;
  const hasPrices =
    sourcePrices.length === dcTiesFrom(pool, party).length && sourcePrices.every(({ length }) => length === steps);
  return hasPrices && (savingCents === null || savingCents.length === Math.ceil(horizonOf(pool.grid) / periodSteps));
}

function marketOf(books: Books, claims: readonly (Claim | undefined)[]): Market {
  const { pool, heldMw } = books;
  const prices = [...books.prices];
  const { entryOfBus } = boundaryEntries(pool);
  claims.forEach((claim, party) => {
    for (const [at, line] of dcTiesFrom(pool, party).entries()) {
      const { from } = pool.grid.dcLines[line];
      // The run's own price holds wherever it has one.
      if (!(from in entryOfBus)) prices[from] = claim?.sourcePrices[at] ?? prices[from];
    }
  });
  const totalHeldMw = pool.grid.reserves.map(({ amountMw }, k) =>
    amountMw.map((_, t) => sum(heldMw.map((own) => own[k][t]))),
  );
  return { ...books, prices, totalHeldMw };
}

/** By party. Under the rule `savings` only contracts are paid for. */
function allLines(market: Market, { heldMw }: Books, rule: Rule): Lines[] {
  const lines = heldMw.map((own, party) => linesOf(market, party, own));
  if (rule === 'savings') return lines.map(({ contracts }) => ({ ties: [], reserves: [], contracts }));
  for (const [k, { cents }] of lines[0].reserves.entries()) {
    for (const period of cents.keys()) {
      const exact = cancelling(lines.map(({ reserves }) => reserves[k].cents[period]));
      for (const [party, amount] of exact.entries()) lines[party].reserves[k].cents[period] = amount;
    }
  }
  return lines;
}

/** The earlier plan's hours before `fromMs` have been kept. Its later ones still hold for a party that is absent. */
function carriedTo(fromMs: number, names: readonly string[], earlier?: Carry): Carry {
  const kept = earlier ? Math.max(Math.round((fromMs - earlier.fromMs) / HOUR_MS), 0) : 0;
  const past = earlier ? [...earlier.before, ...earlier.hours.slice(0, kept).flat()] : [];
  const before = names.map((party) => {
    const own = past.filter((row) => row.party === party);
    return { party, benefit: sum(own.map(({ benefit }) => benefit)), topUp: sum(own.map(({ topUp }) => topUp)) };
  });
  return { fromMs, before, hours: earlier?.hours.slice(kept) ?? [] };
}

const paymentOf = (row: Row): number => sum(PAYMENT_PARTS.map((part) => row[part]));

function toppedUp(rows: readonly Row[], rule: (gains: number[]) => number[]): Row[] {
  const more = rule(rows.map(({ benefit }) => benefit));
  return rows.map((row, party) => ({ ...row, topUp: row.topUp + more[party], benefit: row.benefit + more[party] }));
}

/** With no rule, since a saving is missing, the top-ups only make the payments cancel. An absent party has no share in that. */
function booked(periods: readonly Row[][], before: readonly Standing[], shares: number[], rule?: Rule): Row[][] {
  let standing = before;
  return periods.map((unsettled) => {
    const rows = toppedUp(unsettled, (gains) => {
      if (!rule) return apportioned(-sum(unsettled.map(paymentOf)), shares);
      return rule === 'savings' ? sharedSavings(gains, shares) : runningTopUps(standing, gains, shares);
    });
    standing = standing.map(({ benefit, topUp }, at) => ({
      benefit: benefit + rows[at].benefit,
      topUp: topUp + rows[at].topUp,
    }));
    return rows;
  });
}

function totalsOf(periods: readonly Row[][]): Row[] {
  return periods[0].map((first, party) => {
    const total = { ...first };
    for (const key of [...PAYMENT_PARTS, 'benefit'] as const) total[key] = sum(periods.map((rows) => rows[party][key]));
    return total;
  });
}

function figuresOf(rows: readonly Row[], missing: readonly string[]): PoolFigures {
  const paymentsOf = (row: Row): Payments => ({
    energyPayment: toDollars(row.energyPayment),
    reservePayment: toDollars(row.reservePayment),
    contractPayment: toDollars(row.contractPayment),
    topUp: toDollars(row.topUp),
    payment: toDollars(paymentOf(row)),
  });
  return {
    saving: missing.length > 0 ? null : toDollars(sum(rows.map(({ benefit }) => benefit))),
    parties: Object.fromEntries(rows.map((row) => [row.party, paymentsOf(row)])),
  };
}

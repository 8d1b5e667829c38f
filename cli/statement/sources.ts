/** Where `tieline statement` finds what has been booked: in a folder of results, or in a deployment's list of plans. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { textOf } from '../../shared/formats/input-file.ts';
import { listNames, quote, within } from '../../shared/formats/messages.ts';
import { memberOf, sectionOf } from '../../shared/formats/records.ts';
import { formatTime, readTime } from '../../shared/operations/time.ts';
import { type Document, documentOf } from '../../shared/parties/documents.ts';
import { SETTLEMENT_KEY } from '../../shared/results/sections.ts';
import type { Booking, Holders } from '../../shared/settlement/bookings.ts';
import { readPoolStatement, readStatements } from '../../shared/settlement/read.ts';
import type { Figures } from '../../shared/settlement/statement.ts';
import { readSource } from '../files/read.ts';
import type { EndpointFlags } from '../flags.ts';

export interface Found extends Holders {
  nowMs: number;
  warnings: string[];
}

const nothing = (nowMs: number): Found => ({ parties: new Map(), coordinator: [], nowMs, warnings: [] });

function book({ parties }: Holders, party: string, booking: Booking<Figures>): void {
  parties.set(party, [...(parties.get(party) ?? []), booking]);
}

export const filesIn = (folder: string): string[] =>
  readdirSync(folder)
    .filter((name) => /\.json(\.gz)?$/i.test(name))
    .sort()
    .map((name) => join(folder, name));

export async function readFolder(folder: string): Promise<Found> {
  const found = nothing(Date.now());
  const others: string[] = [];
  for (const path of filesIn(folder)) {
    const file = await readSource(path, 'result');
    if (!within(path, () => take(found, documentOf(textOf(file)), path))) others.push(path);
  }
  if (others.length > 0) found.warnings.push(`These hold no settlement, and are left out: ${listNames(others)}.`);
  return found;
}

/** False for a file that is no result of a pool. A plan that is not settled counts, since it replaces the one before. */
function take(found: Found, document: Document, path: string): boolean {
  const summary = sectionOf(document, 'Summary');
  const [runId, party] = ['runId', 'party'].map((key) => memberOf(summary, key));
  const id = typeof runId === 'string' ? runId : path;
  const timeOf = (key: string) => within(quote(key), () => formatTime(readTime(memberOf(document, key))));
  const made = () => (document.has('made') ? timeOf('made') : formatTime(statSync(path).mtimeMs));
  const span = document.has('times') ? { made: made(), from: timeOf('from'), until: timeOf('until') } : undefined;
  const given = memberOf(document, SETTLEMENT_KEY);
  const read = <T>(reader: (value: unknown) => T) =>
    given === undefined ? undefined : within(quote(SETTLEMENT_KEY), () => reader(given));
  if (memberOf(document, 'Boundary price ($/MW)') !== undefined) {
    found.coordinator.push({ id, span, settled: read(readPoolStatement) });
    return true;
  }
  // A seams file has a section of that name too.
  const statements = summary.size > 0 ? read(readStatements) : undefined;
  for (const settled of statements ?? []) book(found, settled.party, { id, span, settled });
  if (!statements && typeof party === 'string') book(found, party, { id, span });
  return statements !== undefined || typeof party === 'string';
}

/** Plans are listed newest first, so the list is read only as far back as `fromMs`. */
export async function readDeployment(grid: string, flags: EndpointFlags, fromMs = -Infinity): Promise<Found> {
  const [{ connect }, { Service }] = await Promise.all([
    import('../remote/connect.ts'),
    import('../remote/service.ts'),
  ]);
  const service = new Service(await connect(flags));
  const { role, party, now } = await service.call('describeGrid', { grid });
  if (!role) throw new InputError(`the grid ${quote(grid)} is no pool, so nothing of it is settled`);
  const found = nothing(Date.parse(now));
  const plans = await service.plans(grid, Infinity, ({ from }) => Date.parse(from) <= fromMs);
  for (const { runId: id, made, from, until, settlement } of plans) {
    const booking = { id, span: { made, from, until } };
    if (party === undefined)
      found.coordinator.push({ ...booking, settled: settlement && 'parties' in settlement ? settlement : undefined });
    else book(found, party, { ...booking, settled: settlement && 'netCost' in settlement ? settlement : undefined });
  }
  return found;
}

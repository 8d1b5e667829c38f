import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { max, range } from 'd3-array';
import { dollars } from '../../shared/report/format.ts';
import { added } from '../../shared/settlement/cents.ts';
import type { Statement } from '../../shared/settlement/statement.ts';
import { casePath, readJson, regionsPath } from '../data.ts';
import { asPercent, type Context, type Part, shown } from '../part.ts';
import { runTogether } from '../together.ts';

/** A case, or any range of seeds of the small pools, is a row. A settlement that does not add up fails it. */
export const settlement: Part = {
  title: "Settlement among separate processes, beside the referee's",
  headings: [
    ...['pools', 'worst error of a cost alone', "worst of a payment, over the pool's cost", 'saving'],
    ...['pools with a top-up', 'that cost more than alone', 'with rough prices'],
  ],
  items: () => ['rts-gmlc', '0-19'],
  async measure(item, context) {
    const [first, last = first] = item.split('-').map(Number);
    const pools = [];
    if (Number.isNaN(first)) pools.push(await measurePool(casePath(item), regionsPath(item), context));
    for (const seed of range(first, last + 1))
      pools.push(await measurePool(context.judge.smallGrid(seed, '--pool'), undefined, context));
    return [
      shown(max(pools.flatMap(({ aloneErrors }) => aloneErrors)), asPercent),
      shown(max(pools.flatMap(({ paymentErrors }) => paymentErrors)), asPercent),
      dollars(added(pools.map(({ saving }) => saving))),
      ...[
        pools.filter(({ hasTopUp }) => hasTopUp),
        pools.filter(({ saving }) => saving < 0),
        pools.filter(({ isRough }) => isRough),
      ].map(({ length }) => String(length)),
    ];
  },
};

async function measurePool(path: string, regions: string | undefined, { processes, judge }: Context) {
  const folder = mkdtempSync(join(processes.folder, 'pool-'));
  processes.tieline('split', path, '--regions', regions ?? 'areas', '--out', folder);
  const names = readJson<{ Parties: string[] }>(join(folder, 'seams.json')).Parties;
  await runTogether(processes, folder, names, ['--contingencies', 'off']);
  const results = names.map((party) => join(folder, `${party}.json`));
  const merged = processes.solve('merge', path, ...results);
  const { cost, priceQuality } = merged.result.Summary;
  const byArea = judge.benefits(path, merged, regions);
  const refereed = (party: string) => byArea[regions ? party : party.replace(/^area-/, '')];
  const statements = results.map((result) => readJson<{ Settlement: Statement }>(result).Settlement);
  const saving = added(statements.map(({ benefit }) => benefit ?? Number.NaN));
  const isHonest = ({ benefit, notes }: Statement) =>
    saving >= 0 ? benefit !== null && benefit >= 0 : notes.some((note) => note.includes('costs more'));
  if (added(statements.map(({ payment }) => payment)) !== 0) throw new Error('the payments do not cancel');
  if (Math.abs(added(statements.map(({ aloneCost }) => aloneCost ?? 0)) - cost - saving) > 0.05 + 1e-6 * cost)
    throw new Error('the benefits are not the saving');
  if (!statements.every(isHonest)) throw new Error('a party loses, and is not told why');
  return {
    saving,
    aloneErrors: statements.map(({ party, aloneCost }) => Math.abs((aloneCost ?? 0) / refereed(party).aloneCost - 1)),
    paymentErrors: statements.flatMap((own) =>
      (['energyPayment', 'reservePayment'] as const).map((key) => Math.abs(own[key] - refereed(own.party)[key]) / cost),
    ),
    hasTopUp: statements.some(({ topUp }) => topUp !== 0),
    isRough: priceQuality !== 'exact',
  };
}

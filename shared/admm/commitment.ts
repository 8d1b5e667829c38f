import { addForm, type Form, NO_KEY } from '../model/program.ts';
import type { RegionCase } from '../model/region.ts';
import { RegionProgram, type Scope } from '../model/region-program.ts';
import { maxMw } from '../model/unit-rules.ts';
import type { Brief, Plan } from './plan.ts';
import { addPriceCurve } from './price-curve.ts';
import { rowForms } from './turn.ts';

/** A step is taken to be out of room at this many typical prices. */
const SCARCE_FACTOR = 2.5;

/** Starting units answers a price this much less readily than raising their output. */
const CAPACITY_WEIGHT = 0.05;

/** Per MW past a guard, in typical prices. */
const GUARD_COST = 2;

/** What a region can expect of the others when it starts or stops whole units. */
export interface Outlook {
  /** Where it stands, by point. */
  pointMw: Float64Array;
  /** By row. */
  ownMw: Float64Array;
  othersMw: Float64Array;
  prices: Float64Array;
  /** By step: what the others could add without starting a unit. */
  spareMw: Float64Array;
  /** Its part of that room, or of a shortage, when other regions decide at the same time. */
  ownShare: number;
  /** The share of the grid that can still start units to make up for this region. */
  relaxedShare: number;
  /** Scales how readily the others are taken to yield. */
  softness: number;
  priceScale: number;
}

/**
 * The program in which a region decides whole units: equation (2) with the penalty that the others would really exact.
 *
 * Each row's price slides as the others re-dispatch. That holds only while their running units have room, so each step
 * also has a capacity row, which turns steep where that room ends. Where it has ended already, the part of the step's
 * prices that is due to scarcity moves onto that row: more capacity than is lacking then earns nothing.
 */
export function commitmentProgram(
  region: RegionCase,
  scope: Scope,
  plan: Plan,
  brief: Brief,
  outlook: Outlook,
): RegionProgram {
  const { rows } = plan;
  const { ownMw, othersMw, prices, priceScale } = outlook;
  const model = new RegionProgram(region, scope);
  const formOf = rowForms(model, rows, brief.patterns);
  const unitMw = Math.max(1, ...region.thermal.map((unit) => maxMw(unit, 0)));
  const weights = yieldingWeights(plan, brief, prices);
  const byStep = Array.from({ length: region.steps }, (): number[] => []);
  for (const [i, row] of rows.entries()) if (brief.patterns[row.pattern]) byStep[row.step].push(i);

  byStep.forEach((own, t) => {
    const isSystemRow = (i: number) => rows[i].subject.kind === 'balance' || rows[i].subject.kind === 'reserve';
    const balance = own.map((i) => rows[i]).find(({ subject }) => subject.kind === 'balance');
    const level = Math.max(priceScale, ...own.filter(isSystemRow).map((i) => prices[i]));
    // A price this high overrules the others' reckoning of their room, which cannot see every ramp and line.
    const spareMw = level > SCARCE_FACTOR * priceScale ? Math.min(outlook.spareMw[t], 0) : outlook.spareMw[t];
    const tight = balance && spareMw < 0.005 * balance.nominalWeight * priceScale && level > priceScale;
    const premium = tight ? 1 - priceScale / level : 0;
    const capacity = { form: [] as Form, ownMw: 0, totalMw: outlook.ownShare * spareMw };
    for (const i of own) {
      const [row, form, totalMw] = [rows[i], formOf(rows[i]) ?? [], ownMw[i] + othersMw[i]];
      const reach = [...(brief.patterns[row.pattern] ?? [])].reduce(
        (most, factor) => Math.max(most, Math.abs(factor)),
        1e-3,
      );
      const curve = { ...row, totalMw, ownMw: ownMw[i], price: prices[i] * (1 - premium), scaleMw: unitMw * reach };
      addPriceCurve(
        model.program,
        form,
        { ...curve, weight: outlook.softness * weights[i] },
        (0.01 * priceScale) / reach,
      );
      const share = tight ? prices[i] / level : Number(isSystemRow(i));
      if (share === 0) continue;
      addForm(capacity.form, form, share);
      capacity.ownMw += share * ownMw[i];
      capacity.totalMw += outlook.ownShare * share * (totalMw - (share > 0 ? row.lowerMw : row.upperMw));
    }
    if (!balance) return;
    const weight =
      (outlook.softness *
        balance.nominalWeight *
        (CAPACITY_WEIGHT * outlook.relaxedShare * outlook.ownShare + 1e-5) *
        priceScale) /
      level;
    const priceCap = Math.max(
      balance.penalty,
      ...own.filter(isSystemRow).map((i) => (rows[i].subject.kind === 'reserve' ? rows[i].priceCap : 0)),
    );
    const curve = {
      ...capacity,
      lowerMw: 0,
      upperMw: Infinity,
      priceCap,
      price: premium * level,
      weight,
      scaleMw: unitMw,
    };
    addPriceCurve(model.program, capacity.form, curve, 0);
  });
  if (brief.guardsMw) addGuards(model, outlook.pointMw, brief.guardsMw, GUARD_COST * priceScale);
  return model;
}

function addGuards(
  { program, points }: RegionProgram,
  fromMw: Float64Array,
  guardsMw: Float32Array,
  costPerMw: number,
): void {
  points.forEach((form, i) => {
    const [lowMw, highMw] = [fromMw[i] - guardsMw[2 * i], fromMw[i] + guardsMw[2 * i + 1]];
    const [leastMw, mostMw] = program.range(form);
    if (leastMw >= lowMw && mostMw <= highMw) return;
    const excess = () => program.variable(NO_KEY, costPerMw, 0, Infinity);
    program.row(NO_KEY, [...form, excess(), 1, excess(), -1], lowMw, highMw);
  });
}

/** By row: no more than the others have shown, except for energy, whose limit the capacity row knows unless there is a glut. */
function yieldingWeights({ rows, blocks }: Plan, { patterns, weights }: Brief, prices: Float64Array): Float64Array {
  const result = Float64Array.from(rows, (row) => row.nominalWeight);
  for (const { first, count, gram } of blocks) {
    for (let k = 0; k < count; k++) {
      const { subject, pattern: index, step, nominalWeight } = rows[first + k];
      if (subject.kind === 'balance' && prices[first + k] >= 0) continue;
      const pattern = patterns[index] ?? [];
      let others = gram[k * count + k];
      for (let j = 0; j < pattern.length; j++) others -= pattern[j] ** 2 * weights[step * pattern.length + j];
      result[first + k] = Math.max(Math.min(others, nominalWeight), 1e-4 * nominalWeight);
    }
  }
  return result;
}

import * as z from 'zod';
import { RULES } from '../settlement/statement.ts';

const from = z.iso.datetime();
const unknown = z.number().nullable();

const payments = z.object({
  energyPayment: z.number(),
  reservePayment: z.number(),
  contractPayment: z.number(),
  topUp: z.number(),
  payment: z.number().describe('Their sum, positive where it is received.'),
});

const figures = payments.extend({
  aloneCost: unknown,
  alonePenalties: unknown,
  cost: z.number(),
  netCost: z.number().describe('The cost in the pool, less the payment.'),
  benefit: unknown,
});

const poolFigures = z.object({ saving: unknown, parties: z.record(z.string(), payments) });

const common = { rule: z.enum(RULES), missing: z.array(z.string()), notes: z.array(z.string()) };

export const settlement = z
  .union([
    figures.extend({ ...common, hours: z.array(figures.extend({ from })).optional() }),
    poolFigures.extend({ ...common, hours: z.array(poolFigures.extend({ from })).optional() }),
  ])
  .meta({
    id: 'Settlement',
    description:
      "A party's figures or the coordinator's: over the plan's horizon, and as booked for each hour that it is the last plan of.",
  });

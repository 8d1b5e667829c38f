import * as z from 'zod';
import { invitation } from '../pool/invitation.ts';
import { CALLS, type CallName } from '../protocol/calls.ts';
import { award, claim, digest } from '../protocol/settlement.ts';
import { tieOutage } from './answers.ts';
import { describePool, publicRun } from './pool-status.ts';
import type { Route } from './route.ts';
import { ROUTES } from './routes.ts';

const time = z.iso.datetime();
const wired = z.object({ wire: z.string({ error: 'text' }).describe("In the protocol's wire format, as base64.") });

/** What a party calls on the coordinator. Its role may invoke only the paths with its own seat. */
export const SEAT_ROUTES = {
  getSeat: {
    method: 'GET',
    path: '/parties/{party}/seat',
    summary: 'Get the seams, and the address of the board',
    answer: {
      status: 200,
      description: 'The seat.',
      schema: z.object({
        seams: z.string().describe('A seams file.'),
        start: time,
        table: z.string(),
        bucket: z.string(),
      }),
    },
    refusals: [404],
  },
  getStanding: {
    method: 'GET',
    path: '/parties/{party}/standing',
    summary: "Get the ids of the pool's plan and of the run under way",
    answer: {
      status: 200,
      description: 'Where the pool stands.',
      schema: z.object({
        planRunId: z.string().nullable(),
        held: z.array(z.string()).describe('The parties that have no part in that plan.'),
        staleBecause: z.array(z.string()),
        openRunId: z.string().nullable(),
        tieOutages: z.array(tieOutage).optional(),
      }),
    },
    refusals: [404],
  },
  getPoolStatus: { ...describePool, path: '/parties/{party}/pool', summary: "Get the pool's status" },
  askForPlan: {
    method: 'POST',
    path: '/parties/{party}/plan',
    summary: 'Ask for a re-plan, without saying why',
    answer: {
      status: 202,
      description: 'It has started, or waits its turn.',
      schema: z.object({ runId: z.string(), queued: z.boolean().optional() }),
    },
    refusals: [404],
  },
  getPoolRun: {
    method: 'GET',
    path: '/parties/{party}/runs/{runId}',
    summary: "Get a run's progress, and whether it became the pool's plan",
    answer: {
      status: 200,
      description: 'The run.',
      schema: publicRun.extend({
        workId: z.string(),
        adopted: z.boolean(),
        ended: time.nullable(),
        keeps: z.string().optional().describe('The run whose schedule it kept, since it found none cheaper.'),
      }),
    },
    refusals: [404],
  },
  getInvitation: {
    method: 'GET',
    path: '/parties/{party}/runs/{runId}/invitation',
    summary: "Get a run's public terms",
    answer: { status: 200, description: 'Those of its current attempt.', schema: invitation },
    refusals: [404, 409],
  },
  sayUnchanged: {
    method: 'POST',
    path: '/parties/{party}/runs/{runId}/unchanged',
    summary: "Say that the party's problem in a run is the one that its plan solved",
    body: {
      json: z.object({ workId: z.string({ error: 'text' }).max(64), planRunId: z.string({ error: 'text' }).max(64) }),
      called: ['unchanged', 'key'],
    },
    answer: {
      status: 200,
      description: 'If all say so, the run keeps that plan unless it finds a cheaper one.',
      schema: z.object({}),
    },
    refusals: [404],
  },
  lodgeDigest: {
    method: 'POST',
    path: '/parties/{party}/runs/{runId}/digest',
    summary: "Lodge the salted digest of the party's inputs, before it takes part",
    body: { json: z.object({ workId: z.string({ error: 'text' }).max(64), digest }), called: ['digest', 'key'] },
    answer: { status: 200, description: 'The first for an attempt stands.', schema: z.object({}) },
    refusals: [404],
  },
  claimSaving: {
    method: 'POST',
    path: '/parties/{party}/runs/{runId}/claim',
    summary: 'Say what the party saves in each hour of a plan, and get its payments',
    body: { json: claim, called: ['claim', 'key'] },
    answer: {
      status: 200,
      description: "The first claim stands. `award` is absent while another party's is awaited: send it again.",
      schema: z.object({ award: award.optional() }),
    },
    refusals: [404, 409],
  },
  exchange: {
    method: 'POST',
    path: '/parties/{party}/exchange',
    summary: "Make one of the protocol's calls, for a party outside AWS",
    body: { json: wired.extend({ call: z.enum(Object.keys(CALLS) as CallName[]) }), called: ['exchange', 'key'] },
    answer: { status: 200, description: 'Its reply.', schema: wired, document: 'application/json' },
    refusals: [404, 409],
  },
} as const satisfies Record<string, Route>;

/** What only a pool has. */
export const POOL_ROUTES = { describePool, ...SEAT_ROUTES };

function without<Name extends keyof typeof ROUTES>(...names: Name[]): Omit<typeof ROUTES, Name> {
  const kept = Object.entries(ROUTES).filter(([name]) => !names.includes(name as Name));
  return Object.fromEntries(kept) as Omit<typeof ROUTES, Name>;
}

/** The coordinator's grid is the seams, so its outages are of ties, and its forecasts of pooled reserves. */
export const COORDINATOR_ROUTES = { ...without('putRegions', 'startStudy', 'getReport', 'getCase'), ...POOL_ROUTES };

/** The options and the schedule are the coordinator's, and one party cannot cut a run short for the others. */
export const PARTY_ROUTES = {
  ...without('putRegions', 'startStudy', 'putOptions', 'patchOptions', 'patchGrid', 'settleRun'),
  describePool,
};

/** Every search of the coordinator, by when it is asked. Of each list, the first that is due is called. */
import { retryRepair, shortageRepair, spikeRepair } from './repairs.ts';
import { reviewAtTruePrices, reviewOfResponses } from './reviews.ts';
import { relaxation, reversal, round } from './rounds.ts';
import { tender } from './tenders.ts';
import { trial } from './trials.ts';

/** When a pass has ended, and the search gap is not proven. */
export const NEXT_PASSES = [relaxation, reversal, round, tender, trial];

/** At the end of an epoch in which some or all commitments are fixed. */
export const REPAIRS = [shortageRepair, spikeRepair];

/** When primal recovery has failed, and dispatch resumes. */
export const RETRY_REPAIRS = [retryRepair];

/** When all regions have responded to a trial's change. */
export const LAST_LOOKS = [reviewOfResponses];

/** When dispatch finds a pass dearer than the best schedule. */
export const REVIEWS = [reviewAtTruePrices];

/** The times that the functions and their deployment must agree on. */

/** Time beyond its limit in which a run may still be preparing, finishing or retrying either. */
export const OVERRUN_SECONDS = 3600;

/** One invocation of the monitor watches this long: even the longest run stays far below 25,000 history events. */
export const WATCH_SECONDS = 20;

/** The timeout of every function of a run. */
export const STEP_TIMEOUT_SECONDS = 300;

/** A plan that arrives later than this after its tick or outage counts as late. */
export const PLAN_DUE_SECONDS = 900;

/** Long enough to start a party's process again, and short against an hourly run. */
export const DEFAULT_PATIENCE_SECONDS = 20;

/** A party is heard once a second, so less would take a sound one for gone. */
export const PATIENCE_RANGE = 'a number of seconds from 2 to 86400';
export const isPatience = (seconds: number): boolean => seconds >= 2 && seconds <= 86_400;

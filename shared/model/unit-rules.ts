/** All that the engine may ask about a single thermal unit. */
export { FREE, OFF, ON } from '../resources/common.ts';
export { maxMw, minMw, openStatuses } from '../resources/thermal/rules.ts';
export { selfSchedule } from '../resources/thermal/self-schedule.ts';

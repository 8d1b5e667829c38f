export { FREE, OFF, ON } from '../resources/common.ts';
export { maxMw, minMw, openStatuses } from '../resources/thermal/rules.ts';
export { selfSchedule } from '../resources/thermal/self-schedule.ts';

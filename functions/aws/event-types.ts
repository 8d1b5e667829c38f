export const EVENT_SOURCE = 'tieline';

/** The `detail-type` of each event. */
export type EventType = 'New plan' | 'Stale plan' | 'Failed run' | 'Shed load';

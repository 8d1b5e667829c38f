import type { Decision } from './decision.ts';
import type { Epoch } from './epoch.ts';
import type { Orders } from './orders.ts';
import type { Others } from './others.ts';
import type { Shelf } from './ports.ts';
import type { Publication, Report } from './publication.ts';
import type { BoundRequest, ScreeningReport, ScreeningRequest } from './screening.ts';
import type { Opening, System, Terms } from './terms.ts';

/** The layout of a run's items. A run that was opened under another is refused, not misread. */
export const PROTOCOL_VERSION = 4;

/** All that crosses between the coordinator and the regions, by the name of its item. */
export interface Items {
  terms: Terms;
  system: System;
  orders: Orders;
  epoch: Epoch;
  screeningRequest: ScreeningRequest;
  boundRequest: BoundRequest;
  decision: Decision;
  /** Never stored: it is worked out for each party that calls. */
  others: Others;
  publication: Publication;
  opening: Opening;
  screening: ScreeningReport;
  report: Report;
}

export const SHELVES: Record<keyof Items, Shelf> = {
  terms: 'control',
  system: 'control',
  orders: 'control',
  epoch: 'control',
  screeningRequest: 'control',
  boundRequest: 'control',
  decision: 'control',
  others: 'control',
  publication: 'public',
  opening: 'report',
  screening: 'report',
  report: 'report',
};

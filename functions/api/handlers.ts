import * as cases from './cases.ts';
import * as forecasts from './forecasts.ts';
import * as grids from './grids.ts';
import * as options from './options.ts';
import * as outages from './outages.ts';
import * as plans from './plans.ts';
import * as runs from './runs.ts';
import * as studies from './studies.ts';
import * as uploads from './uploads.ts';

/** By the name of its operation: each route's handler. */
export const HANDLERS = {
  ...grids,
  ...cases,
  ...uploads,
  ...options,
  ...forecasts,
  ...outages,
  ...plans,
  ...studies,
  ...runs,
};

import { ROUTES } from '../../shared/api/routes.ts';
import * as cases from '../api/cases.ts';
import * as forecasts from '../api/forecasts.ts';
import * as grids from '../api/grids.ts';
import * as options from '../api/options.ts';
import * as outages from '../api/outages.ts';
import * as plans from '../api/plans.ts';
import { router } from '../api/router.ts';
import * as runs from '../api/runs.ts';
import * as studies from '../api/studies.ts';
import * as uploads from '../api/uploads.ts';

export const handler = router(ROUTES, {
  ...grids,
  ...cases,
  ...uploads,
  ...options,
  ...forecasts,
  ...outages,
  ...plans,
  ...studies,
  ...runs,
});

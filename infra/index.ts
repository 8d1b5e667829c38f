import type { Construct } from 'constructs';
import { ROUTES } from '../shared/api/routes.ts';
import { type PatienceProps, Service, type ServiceProps } from './service.ts';

export { TielineCoordinator, type TielineCoordinatorProps } from './coordinator.ts';
export { TielineParty, type TielinePartyProps } from './party.ts';

export interface TielineProps extends ServiceProps, PatienceProps {}

/** Decentralized unit commitment behind an HTTP API, with hourly plans, alarms and a dashboard. */
export class Tieline extends Service {
  constructor(scope: Construct, id: string, props: TielineProps = {}) {
    super(scope, id, props, { kind: 'whole', routes: ROUTES });
  }
}

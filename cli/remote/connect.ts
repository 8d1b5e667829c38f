import { InputError } from '../../shared/errors.ts';
import type { EndpointFlags } from '../flags.ts';
import { note } from '../terminal/print.ts';
import { ApiClient } from './client.ts';
import type { Patience } from './exchange.ts';

/** A client for the user at the terminal, who is told when the service keeps them waiting. */
export function connect({ endpoint, awsProfile }: EndpointFlags, patience?: Patience): Promise<ApiClient> {
  if (!endpoint) throw new InputError("give the API's address, with --endpoint or in TIELINE_ENDPOINT");
  return ApiClient.connect(endpoint, { awsProfile, patience, onWait: (trouble) => note(`Still trying: ${trouble}`) });
}

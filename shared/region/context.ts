import { type SeamNetwork, seamNetworks } from '../admm/seam-network.ts';
import type { System, Terms } from '../protocol/terms.ts';
import type { EmbeddedNetwork } from './embedded-network.ts';
import type { RegionReader } from './state.ts';
import { Subproblem } from './subproblem.ts';
import type { Territory } from './territory.ts';
import { nominalWeights } from './weights.ts';

/** What a region works with, once the opening exchange is over. None of it changes during a run. */
export interface Context {
  terms: Terms;
  system: System;
  territory: Territory;
  subproblem: Subproblem;
  nominalWeights: Float32Array;
  /** By step. */
  networks: EmbeddedNetwork[];
}

export function contextOf(
  run: RegionReader,
  terms: Terms,
  territory: Territory,
  readSystem: () => Promise<System>,
): Promise<Context> {
  return run.derived(`context/${territory.region}`, async () => {
    const system = await readSystem();
    const seams = await run.derived<SeamNetwork[]>('seam networks', () =>
      seamNetworks(terms, system, territory.layout),
    );
    return {
      terms,
      system,
      territory,
      subproblem: new Subproblem(territory, terms, system),
      nominalWeights: nominalWeights(territory, system),
      networks: territory.within(seams),
    };
  });
}

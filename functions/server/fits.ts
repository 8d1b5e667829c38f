/** The functions are compiled against `aws/`. This holds each stand-in here to as much of its namesake as they use. */
import type { Store } from '../../shared/protocol/ports.ts';

type Fits<Actual extends Wanted, Wanted> = Actual;
type Methods<Class, Unused extends keyof Class = never> = Omit<Class, Unused>;

type AwsPorts = typeof import('../aws/ports.ts');

export type StandIns = [
  Fits<
    typeof import('./board.ts'),
    { boardStore(...given: Parameters<typeof import('../aws/board.ts').boardStore>): Store }
  >,
  Fits<typeof import('./bucket.ts'), Omit<typeof import('../aws/bucket.ts'), 'Bucket' | 's3Client'>>,
  Fits<import('./bucket.ts').Bucket, Methods<AwsPorts['bucket'], 'getUpTo' | 'downloadLink'>>,
  Fits<typeof import('./environment.ts'), Pick<typeof import('../aws/environment.ts'), 'environment'>>,
  Fits<typeof import('./event-bus.ts'), typeof import('../aws/event-bus.ts')>,
  Fits<typeof import('./line.ts'), typeof import('../aws/line.ts')>,
  Fits<typeof import('./ports.ts'), Pick<AwsPorts, 'untilNews'>>,
  Fits<import('./work-queue.ts').WorkQueue, Pick<AwsPorts['ports']['queue'], 'send'>>,
  Fits<import('./records.ts').Records<string>, Methods<import('../aws/records.ts').Records<string>>>,
  Fits<typeof import('./solver.ts'), typeof import('../aws/solver.ts')>,
  Fits<typeof import('./state-machine.ts'), typeof import('../aws/state-machine.ts')>,
  Fits<typeof import('./subscription.ts'), typeof import('../aws/subscription.ts')>,
  Fits<typeof import('./telemetry.ts'), Pick<typeof import('../aws/telemetry.ts'), 'measure'>>,
  Fits<typeof import('./topics.ts'), typeof import('../aws/topics.ts')>,
];

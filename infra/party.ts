import { Stack, Token } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { SqsSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { Construct } from 'constructs';
import type { Variable } from '../functions/aws/environment.ts';
import { PARTY_ROUTES } from '../shared/api/pool-routes.ts';
import { InputError } from '../shared/errors.ts';
import { seatResourceName } from '../shared/pool/seats.ts';
import { checkedAccount, checkedPoolName } from './pool-names.ts';
import { Service, type ServiceProps } from './service.ts';

export interface TielinePartyProps extends ServiceProps {
  /** This party's name, as the seams spell it. */
  readonly name: string;
  /** The coordinator's account, and its API's address. It must be in the same AWS region, and be deployed first. */
  readonly coordinator: { readonly account: string; readonly endpoint: string };
  /** The coordinator's `poolName`. Default: `pool`. */
  readonly poolName?: string;
}

/** The party looks for its topic and the board in its own region. An address on a custom domain names no region. */
function checkRegion(stack: Stack, endpoint: string): void {
  const theirs = /\.execute-api\.([a-z\d-]+)\./.exec(endpoint.toLowerCase())?.[1];
  // A stack that names no region goes to that of the `cdk` command, which passes it on in this variable.
  const own = Token.isUnresolved(stack.region) ? process.env.CDK_DEFAULT_REGION : stack.region;
  if (!theirs || !own || theirs === own) return;
  const cure = Token.isUnresolved(stack.region) ? `Deploy with AWS_REGION=${theirs}` : "Change the stack's env";
  throw new InputError(
    `This party would be deployed in ${own}, but its coordinator is in ${theirs}, and a pool has one AWS region. ${cure}.`,
  );
}

/** One party of a pool: its case, forecasts, outages and plans, and the function that solves its part. */
export class TielineParty extends Service {
  constructor(scope: Construct, id: string, props: TielinePartyProps) {
    const { name, coordinator } = props;
    const account = checkedAccount(coordinator.account, 'the coordinator');
    const resourceName = seatResourceName(checkedPoolName(props.poolName), name);
    const stack = Stack.of(scope);
    checkRegion(stack, coordinator.endpoint);
    const roleArn = stack.formatArn({ service: 'iam', region: '', account, resource: 'role', resourceName });
    const variables = { PARTY: name, SEAT_ROLE_ARN: roleArn, COORDINATOR_ENDPOINT: coordinator.endpoint };
    super(scope, id, props, { kind: 'party', routes: PARTY_ROUTES, variables });

    for (const lambda of this.functions.all) {
      lambda.addToRolePolicy(new PolicyStatement({ actions: ['sts:AssumeRole'], resources: [roleArn] }));
    }
    // A subscription that the queue's owner makes needs no confirmation.
    const topicArn = stack.formatArn({ service: 'sns', account, resource: resourceName });
    const wakeUps = new SqsSubscription(this.storage.queue, { rawMessageDelivery: true });
    Topic.fromTopicArn(this, 'WakeUps', topicArn).addSubscription(wakeUps);
    // These two make it anew if the coordinator's topic has been.
    for (const lambda of [this.functions.named('api'), this.functions.named('tick')]) {
      lambda.addToRolePolicy(new PolicyStatement({ actions: ['sns:Subscribe'], resources: [topicArn] }));
      lambda.addEnvironment('TOPIC_ARN' satisfies Variable, topicArn);
      lambda.addEnvironment('QUEUE_ARN' satisfies Variable, this.storage.queue.queueArn);
    }
  }
}

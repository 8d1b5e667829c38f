import { Stack, Validations } from 'aws-cdk-lib';
import { AccountPrincipal, PolicyStatement, Role } from 'aws-cdk-lib/aws-iam';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { COORDINATOR_ROUTES } from '../shared/api/pool-routes.ts';
import { InputError } from '../shared/errors.ts';
import { boardPath } from '../shared/pool/board.ts';
import { seatOf, seatResourceName } from '../shared/pool/seats.ts';
import { storageStatements } from './permissions.ts';
import { checkedAccount, checkedPoolName } from './pool-names.ts';
import { type PatienceProps, Service, type ServiceProps } from './service.ts';

export interface TielineCoordinatorProps extends ServiceProps, PatienceProps {
  /** Each party's name, as the seams spell it, and its AWS account. */
  readonly parties: readonly { readonly name: string; readonly account: string }[];
  /** Tells pools apart that have their coordinators in one account. Default: `pool`. */
  readonly poolName?: string;
}

/** A pool's seams, the board on which its parties publish, and its hourly runs. It never receives a case. */
export class TielineCoordinator extends Service {
  constructor(scope: Construct, id: string, props: TielineCoordinatorProps) {
    const poolName = checkedPoolName(props.poolName);
    const names = props.parties.map(({ name }) => name);
    if (new Set(names.map((name) => seatOf(name).toLowerCase())).size < names.length) {
      throw new InputError('Two parties have the same name');
    }
    const variables = {
      PARTIES: JSON.stringify(names),
      TOPIC_ARN_PREFIX: Stack.of(scope).formatArn({ service: 'sns', resource: `tieline-${poolName}-` }),
    };
    super(scope, id, props, { kind: 'coordinator', routes: COORDINATOR_ROUTES, variables });
    for (const { name, account } of props.parties) {
      this.addSeat(name, new AccountPrincipal(checkedAccount(account, `party "${name}"`)), poolName);
    }
    // One grant for all seats keeps the functions' policies the same size in any pool.
    const waking = new PolicyStatement({ actions: ['sns:Publish'], resources: [`${variables.TOPIC_ARN_PREFIX}*`] });
    for (const name of ['api', 'tick', 'prepare', 'monitor', 'finish', 'abandon'] as const) {
      this.functions.named(name).addToRolePolicy(waking);
    }
  }

  /** All that one party may do here. An HTTP API has no resource policy, so it goes through a role of this account. */
  private addSeat(name: string, account: AccountPrincipal, poolName: string): void {
    const scope = new Construct(this, `Seat-${seatOf(name)}`);
    const resourceName = seatResourceName(poolName, name);
    const role = new Role(scope, 'Role', { roleName: resourceName, assumedBy: account });
    const write = [boardPath('public', name), boardPath('report', name)];
    const statements = storageStatements({ shelves: { read: ['control', 'public'], write } }, this.storage);
    for (const statement of statements) role.addToPolicy(statement);
    // A wildcard here also matches slashes, so the stage and the methods are spelled out.
    const resources = ['GET', 'POST'].map((method) => this.routesArn(`$default/${method}/parties/${seatOf(name)}/*`));
    role.addToPolicy(new PolicyStatement({ actions: ['execute-api:Invoke'], resources }));
    Validations.of(role).acknowledge({
      id: 'AwsSolutions-IAM5',
      reason:
        "Items, objects and paths are named after runs, so each grant ends in a wildcard below the party's own prefix.",
    });

    // The party subscribes its own queue, and so grants this account nothing but the delivery of a wake-up.
    const topic = new Topic(scope, 'WakeUps', { topicName: resourceName, enforceSSL: true });
    topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [account],
        actions: ['sns:Subscribe'],
        resources: [topic.topicArn],
        conditions: { StringEquals: { 'sns:Protocol': 'sqs' } },
      }),
    );
  }
}

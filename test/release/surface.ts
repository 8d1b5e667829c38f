import { Template } from '../stack/template.ts';

/** Each flag that a command's help lists, and each of its choices as `--flag=choice`. */
export function flagsIn(help) {
  const entries = help.split(/^ {2}(?=-)/m).slice(1);
  return entries.flatMap((entry) => {
    const flag = /--[\w-]+/.exec(entry)[0];
    const choices = /\(choices:((?:\s+"[^"]+",?)+)/.exec(entry)?.[1].match(/[^\s",]+/g) ?? [];
    return [flag, ...choices.map((choice) => `${flag}=${choice}`)];
  });
}

export const routesIn = (template) =>
  template.ofType('AWS::ApiGatewayV2::Route').map(({ properties }) => properties.RouteKey);

/** CloudFormation replaces a resource, and so empties it, if its logical id, its name or its keys change. */
export function dataHoldersIn(template) {
  const holders = ['AWS::DynamoDB::Table', 'AWS::S3::Bucket', 'AWS::SQS::Queue', 'AWS::ApiGatewayV2::Api'];
  return holders.flatMap((type) =>
    template.ofType(type).map(({ id, properties: { KeySchema, TableName, BucketName, QueueName } }) => ({
      id,
      type,
      name: TableName ?? BucketName ?? QueueName ?? null,
      keys: KeySchema ?? null,
    })),
  );
}

const PARTY = {
  role: 'party',
  party: 'Süd Ost',
  coordinatorAccount: '999999999999',
  coordinatorEndpoint: 'https://coord1.execute-api.us-east-1.amazonaws.com',
};
const COORDINATOR = { role: 'coordinator', parties: 'north:111111111111,Süd Ost:222222222222' };

/** Ways to deploy from a checkout, by their `-c` options. */
export const DEPLOYMENTS = {
  whole: {},
  coordinator: COORDINATOR,
  party: PARTY,
  'coordinator of a named pool': { ...COORDINATOR, poolName: 'alps' },
  'party of a named pool': { ...PARTY, poolName: 'alps' },
};

/** What an upgrade must keep of a synthesized stack. Other accounts rely on the names of its roles and topics. */
export async function deploymentIn({ stackName, templateFullPath, template: { Outputs } }) {
  const template = await Template.load(templateFullPath);
  const named = (type, key) =>
    template.ofType(`AWS::${type}`).flatMap(({ id, properties }) => (properties[key] ? [[id, properties[key]]] : []));
  const assumed = template.ofType('AWS::Lambda::Function').map(({ properties }) => properties.Environment?.Variables);
  return {
    stackName,
    outputs: Object.keys(Outputs),
    routes: routesIn(template),
    dataHolders: dataHoldersIn(template),
    roles: Object.fromEntries(named('IAM::Role', 'RoleName')),
    topics: Object.fromEntries(named('SNS::Topic', 'TopicName')),
    subscriptions: Object.fromEntries(named('SNS::Subscription', 'TopicArn')),
    seatRoles: [...new Set(assumed.flatMap((variables) => variables?.SEAT_ROLE_ARN ?? []))],
  };
}

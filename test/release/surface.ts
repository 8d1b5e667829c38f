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

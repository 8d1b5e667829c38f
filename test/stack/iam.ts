import type { Json, Template } from './template.ts';

export interface Attempt {
  action: string;
  resource: string;
  keys?: string[];
  /** The values of further condition keys. */
  context?: Record<string, string>;
}

/** With no role, someone whom the account allows everything. */
export interface Principal {
  account: string;
  roleArn?: string;
}

function matches(patterns: string | string[], value: string): boolean {
  return [patterns].flat().some((pattern) => {
    const source = pattern.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*');
    return new RegExp(`^${source}$`, 's').test(value);
  });
}

/** Whatever this evaluator does not understand is an error, never a permission. */
function allows({ Effect, Action, Resource, Condition = {}, ...others }: Json, attempt: Attempt): boolean {
  const unknown = () => new Error(`The local stack cannot evaluate the statement on ${Action}`);
  if (Effect !== 'Allow' || Object.keys(others).length > 0) throw unknown();
  const conditions = Object.entries<Json>(Condition).flatMap(([operator, tests]) =>
    Object.entries<Json>(tests).map(([key, wanted]) => {
      if (operator === 'ForAllValues:StringLike' && key === 'dynamodb:LeadingKeys') {
        return (attempt.keys ?? []).every((leading) => matches(wanted, leading));
      }
      if (operator === 'StringEquals' || operator === 'ArnEquals') return attempt.context?.[key] === wanted;
      throw unknown();
    }),
  );
  return matches(Action, attempt.action) && matches(Resource, attempt.resource) && conditions.every(Boolean);
}

const isAgainstPlainHttp = ({ Effect, Condition }: Json) =>
  Effect === 'Deny' && JSON.stringify(Condition) === '{"Bool":{"aws:SecureTransport":"false"}}';

/** One account's policies. */
export class Iam {
  /** What its resources' own policies allow, with each role's trust policy. */
  readonly grants: Json[];
  private readonly statements = new Map<string, Json[]>();

  constructor(readonly template: Template) {
    for (const { properties } of template.ofType('AWS::IAM::Policy')) {
      for (const role of properties.Roles.map((id: string) => template.arnOf(id))) {
        this.statements.set(role, [...(this.statements.get(role) ?? []), ...properties.PolicyDocument.Statement]);
      }
    }
    const policies = ['S3::BucketPolicy', 'SQS::QueuePolicy', 'SNS::TopicPolicy'].flatMap((type) =>
      template.ofType(`AWS::${type}`),
    );
    const trusts = template
      .ofType('AWS::IAM::Role')
      .flatMap(({ id, properties }) =>
        properties.AssumeRolePolicyDocument.Statement.map((one: Json) => ({ ...one, Resource: template.arnOf(id) })),
      );
    this.grants = [...policies.flatMap(({ properties }) => properties.PolicyDocument.Statement), ...trusts].filter(
      (statement) => !isAgainstPlainHttp(statement),
    );
  }

  /** Whether the role's own policies allow it. */
  allows(roleArn: string, attempt: Attempt): boolean {
    return (this.statements.get(roleArn) ?? []).some((statement) => allows(statement, attempt));
  }

  /** Whether the resource's policy lets an account, or a service of AWS, do it. */
  admits(who: string, attempt: Attempt): boolean {
    return this.grants.some(({ Principal, Sid: _, ...statement }) => {
      const named = Principal === '*' ? Principal : (Principal.AWS ?? Principal.Service);
      return [who, `arn:aws:iam::${who}:root`].some((name) => matches(named, name)) && allows(statement, attempt);
    });
  }

  /** For what the platform does in a role's name, such as polling a queue. */
  require(roleArn: string, attempt: Attempt): void {
    if (!this.allows(roleArn, attempt)) throw new Error(`${roleArn} may not ${attempt.action} on ${attempt.resource}`);
  }
}

/** Across accounts both must agree: the caller's own policies, and the resource's. A role must always trust its caller. */
export function allowsAcross({ account, roleArn }: Principal, own: Iam, owner: Iam, attempt: Attempt): boolean {
  const needsConsent = own !== owner || attempt.action === 'sts:AssumeRole';
  return (roleArn === undefined || own.allows(roleArn, attempt)) && (!needsConsent || owner.admits(account, attempt));
}

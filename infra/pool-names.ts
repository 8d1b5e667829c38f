import { Token } from 'aws-cdk-lib';
import { InputError } from '../shared/errors.ts';

/** With a party's seat, it must fit the 64 characters of a role's name. */
export function checkedPoolName(poolName = 'pool'): string {
  if (/^[a-z][a-z\d]{0,19}$/.test(poolName)) return poolName;
  throw new InputError(`The pool's name is "${poolName}", but must be 1 to 20 lowercase letters and digits`);
}

export function checkedAccount(account: string, whose: string): string {
  if (Token.isUnresolved(account) || /^\d{12}$/.test(account)) return account;
  throw new InputError(`The account of ${whose} is "${account}", but an AWS account has 12 digits`);
}

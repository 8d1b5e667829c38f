import { type LocalStack, type StackOptions, startStack } from '../../test/stack/stack.ts';
import { User } from '../../test/stack/user.ts';

export interface Context {
  templatePath: string;
  runs?: number;
}

/** One table, whose first row is its headings, and whether the run kept the limits in its title. */
export interface Table {
  title: string;
  rows: (string | number)[][];
  met: boolean;
}

/** A new stack for each measurement, so that every container starts cold and every count at 0. */
export async function onStack<T>(
  { templatePath }: Context,
  options: StackOptions,
  use: (stack: LocalStack, user: User) => Promise<T>,
): Promise<T> {
  const stack = await startStack(templatePath, options);
  stack.events.on('log', ({ handler, line }) => line.includes('"ERROR"') && console.error(`${handler}: ${line}`));
  return use(stack, new User(stack.url)).finally(stack.stop);
}

import { InputError } from '../errors.ts';

const LONGEST_QUOTE = 80;
const MOST_LISTED = 8;

/** Users' text, made safe to print: quoted, cut short, and with control characters escaped. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return JSON.stringify(shown).replace(/\p{Cc}/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, MOST_LISTED).map(quote).join(', ');
  return names.length > MOST_LISTED ? `${shown} and ${names.length - MOST_LISTED} more` : shown;
}

/** Puts a place in front of an input error's message. Other errors pass unchanged. */
export function locate(error: unknown, place: string): unknown {
  return error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
}

/** Runs `read`, so that its input errors name `place`. Nested calls spell out file, element and key. */
export function within<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw locate(error, place);
  }
}

/** Gathers warnings, so that one repair made to a thousand units is one line. */
export class Warnings {
  private readonly namesByMessage = new Map<string, string[]>();

  add(message: string, name?: string): void {
    const names = this.namesByMessage.get(message) ?? [];
    if (name !== undefined && names.at(-1) !== name) names.push(name);
    this.namesByMessage.set(message, names);
  }

  lines(): string[] {
    const lines = [...this.namesByMessage].map(([message, names]) =>
      names.length > 0 ? `${message}: ${listNames(names)}.` : message,
    );
    return [...new Set(lines)];
  }
}

/** Gathers the features of a file that are not modelled, so that one refusal names them all, with their elements. */
export class Unmodelled {
  private readonly features = new Warnings();

  add(feature: string, element: string): void {
    this.features.add(feature, element);
  }

  refuseAny(): void {
    const lines = this.features.lines();
    if (lines.length > 0) throw new InputError(`it uses what is not modelled. ${lines.join(' ')}`);
  }
}

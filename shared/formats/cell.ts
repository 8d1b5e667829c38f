import { InputError } from '../errors.ts';

/** A spreadsheet's cell. Whether it is a number, a name or a list is up to the key that it is read for. */
export class Cell {
  constructor(
    readonly text: string,
    /** Throws if the text is no number. */
    private readonly parse: (text: string) => number,
    private readonly stored?: number,
  ) {}

  /** Its text, if that is no number. */
  get numberOrText(): number | string {
    if (this.stored !== undefined) return this.stored;
    try {
      return this.parse(this.text);
    } catch (error) {
      // A number that can be read in two ways keeps its own message.
      if (error instanceof InputError && error.message.startsWith('expected')) return this.text;
      throw error;
    }
  }

  get flagOrText(): boolean | string {
    if (/^(true|wahr|vrai|yes|y|on|1([.,]0+)?)$/i.test(this.text)) return true;
    return /^(false|falsch|faux|no|n|off|0([.,]0+)?)$/i.test(this.text) ? false : this.text;
  }

  /** A list that was typed into one cell. Between digits alone, a comma is part of a number. */
  get items(): Cell[] {
    const parts = this.text.split(/\p{L}/u.test(this.text) && !this.text.includes(';') ? ',' : /;|, /);
    return parts.filter((part) => part.trim()).map((part) => new Cell(part.trim(), this.parse));
  }
}

const places = new WeakMap<object, () => string>();

/** Notes where in a spreadsheet a value stands. */
export function placed<T extends object>(value: T, place: () => string): T {
  places.set(value, place);
  return value;
}

/** `label`, and behind it the value's place in a spreadsheet, if it has one. */
export function withPlace(label: string, value: unknown): string {
  const place = typeof value === 'object' && value !== null ? places.get(value) : undefined;
  return place ? `${label} (${place()})` : label;
}

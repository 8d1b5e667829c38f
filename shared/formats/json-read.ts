import { InputError } from '../errors.ts';
import { LIMITS, refuseAbove } from './limits.ts';
import { quote } from './messages.ts';

const SPACE = /[ \t\n\r]*/y;
const STRING_STOP = /["\\\n]/g;
const NUMBER_LIST = /\[[-+\d.eE,\s]*\]/y;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null|-?Infinity|NaN/y;

/**
 * Parses JSON with a `Map` for each object. `JSON.parse` will not do for named elements: it moves a name such as `12`
 * to the front, and lets a name defined twice overwrite the first. Python's `Infinity` and `NaN` are parsed.
 */
export function parseJson(text: string): unknown {
  return new JsonReader(text).document();
}

const NEXT_COMMENT = /\s*(?:(?:\/\/|[#%]).*|\/\*[\s\S]*?\*\/|<!--[\s\S]*?-->)/y;

/** Whether a text is meant as JSON. Comments before it are looked past, so that `parseJson` can name them. */
export const isJson = (text: string): boolean => /^\s*[{[]/.test(text.slice(afterComments(text)));

function afterComments(text: string): number {
  let at = 0;
  for (NEXT_COMMENT.lastIndex = 0; NEXT_COMMENT.test(text); ) at = NEXT_COMMENT.lastIndex;
  return at;
}

class JsonReader {
  private at = 0;
  private records = 0;
  private values = 0;
  /** The keys and positions that lead to the value being read. */
  private readonly path: (string | number)[] = [];

  constructor(private readonly text: string) {}

  document(): unknown {
    const value = this.value();
    if (this.peek() !== undefined) this.unexpected('the end of the file');
    return value;
  }

  private value(): unknown {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first !== '{' && first !== '[') return this.scalar();
    if (this.path.length >= LIMITS.nesting) this.fail(`nesting is deeper than the limit of ${LIMITS.nesting} levels`);
    refuseAbove(LIMITS.records, ++this.records, 'objects, lists and keys');
    if (first === '{') return this.object();
    const values = this.numberList() ?? this.list();
    this.values += values.length;
    refuseAbove(LIMITS.cells, this.values, 'values');
    return values;
  }

  private object(): Map<string, unknown> {
    const entries = new Map<string, unknown>();
    this.items('}', () => {
      if (this.peek() !== '"') this.unexpected('a key in double quotes');
      refuseAbove(LIMITS.records, ++this.records, 'objects, lists and keys');
      const key = this.string();
      if (entries.has(key)) this.fail(`${quote(key)} is defined twice`);
      if (!this.take(':')) this.unexpected('":"');
      entries.set(key, this.child(key));
    });
    return entries;
  }

  private list(): unknown[] {
    const values: unknown[] = [];
    this.items(']', () => refuseAbove(LIMITS.records, values.push(this.child(values.length)), 'entries in a list'));
    return values;
  }

  /** Most of a case is lists of numbers, which the native parser reads far faster. `list` explains a broken one. */
  private numberList(): number[] | undefined {
    NUMBER_LIST.lastIndex = this.at;
    if (!NUMBER_LIST.test(this.text) || NUMBER_LIST.lastIndex - this.at > LIMITS.rowLength) return undefined;
    try {
      const values = JSON.parse(this.text.slice(this.at, NUMBER_LIST.lastIndex));
      this.at = NUMBER_LIST.lastIndex;
      return values;
    } catch {
      return undefined;
    }
  }

  private items(close: string, readItem: () => void): void {
    this.at++;
    if (this.take(close)) return;
    do readItem();
    while (this.take(','));
    if (!this.take(close)) this.unexpected(`"," or "${close}"`);
  }

  private child(key: string | number): unknown {
    this.path.push(key);
    const value = this.value();
    this.path.pop();
    return value;
  }

  private string(): string {
    STRING_STOP.lastIndex = this.at + 1;
    let stop = STRING_STOP.exec(this.text);
    for (; stop?.[0] === '\\'; stop = STRING_STOP.exec(this.text)) STRING_STOP.lastIndex++;
    if (!stop) this.fail('the JSON is cut off inside a string');
    try {
      const value = JSON.parse(this.text.slice(this.at, stop.index + 1));
      this.at = stop.index + 1;
      return value;
    } catch {
      return this.fail('invalid JSON: a string is not closed, or has a bad escape or a control character');
    }
  }

  private scalar(): unknown {
    SCALAR.lastIndex = this.at;
    const token = SCALAR.exec(this.text)?.[0] ?? this.unexpected('a value');
    this.at += token.length;
    if (token === 'null') return null;
    return token === 'true' || token === 'false' ? token === 'true' : Number(token);
  }

  private peek(): string | undefined {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
    return this.text[this.at];
  }

  private take(char: string): boolean {
    const found = this.peek() === char;
    if (found) this.at++;
    return found;
  }

  private unexpected(wanted: string): never {
    if (this.at >= this.text.length) this.fail(`the JSON is cut off: expected ${wanted}`);
    const found = this.text.slice(this.at, this.at + 12).split('\n')[0];
    // Within the document, a bare sign is more likely a value's, as in `5%` or `#N/A`.
    const isComment = this.records === 0 ? afterComments(this.text) > 0 : /^(\/[/*]|# )/.test(found);
    if (isComment) this.fail('invalid JSON: it allows no comments, so remove this one');
    this.fail(`invalid JSON: expected ${wanted}, found ${quote(found)}`);
  }

  private fail(cause: string): never {
    let [line, lineStart] = [1, 0];
    for (let at = 0; at < this.at; at++) if (this.text[at] === '\n') [line, lineStart] = [line + 1, at + 1];
    const keys = this.path.filter((key) => typeof key === 'string').slice(0, 3);
    const inside = keys.length > 0 ? `, in ${keys.map(quote).join(' > ')}` : '';
    throw new InputError(`line ${line}, column ${this.at - lineStart + 1}${inside}: ${cause}`);
  }
}

/** Words about a file or an element, under which no tool keeps anything that a schedule depends on. */
const REMARK_WORDS = [
  'about',
  'acknowledge?ment',
  'attribution',
  'author',
  'citation',
  'comment',
  'contact',
  'copyright',
  'created(at|by|on)?',
  'credit',
  '(data)?source(url)?',
  'description',
  'doi',
  'fuel(type)?',
  'info',
  'label',
  'latitude',
  'licen[cs]e',
  'longitude',
  'meta(data)?',
  'name',
  'note',
  'origin',
  'owner',
  'readme',
  'reference',
  'remark',
  'schema',
  'technology',
  'title',
  'url',
];

const REMARK = new RegExp(`^(${REMARK_WORDS.join('|')})s?\\d*$`);

/** Whether a key can only be a remark, such as `LICENSE`, `_comment2` or `// why`. */
export const isRemark = (key: string): boolean =>
  /^\s*(\/\/|#)/.test(key) || REMARK.test(key.toLowerCase().replace(/[\s_$@.:-]/g, ''));

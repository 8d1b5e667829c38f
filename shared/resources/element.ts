export interface Element {
  name: string;
  /** A market bid with nothing physical behind it. */
  virtual?: true;
}

export interface Element {
  name: string;
  /** A market bid with nothing physical behind it. */
  virtual?: true;
  /** In a case with scenarios, for each: the fields that are no series, and in which it differs from the first. */
  byScenario?: readonly object[];
}

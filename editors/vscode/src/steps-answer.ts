// The request `descent/steps`, and its answer. In sentences, code stands between backticks.

export type Strategy = "by-value" | "by-name" | "normal-order";

/** What a reader has chosen. */
export interface Choice {
  /** In place of the file's. */
  strategy?: Strategy;
  /** Where the strategy has no step left, normal order goes on. */
  underLambda?: boolean;
  /** The `id` of one of the calls. */
  call?: number;
  /** Nobody has asked: the panel follows the cursor or an edit. The answer may then be partial. */
  trigger?: "automatic";
}

/** From and to, in UTF-16 units. */
export type Part = [number, number];

export interface Step {
  term: string;
  /** The part that the next step changes. */
  redex: Part | null;
  /** The part that comes up twice, in the two terms that have it. */
  repeated: Part | null;
  rule: string;
}

export interface End {
  kind: "value" | "repeats" | "stuck" | "cut";
  text: string | null;
}

export interface Call {
  /** Null for the term itself, which is the first line, and for a gap. */
  id: number | null;
  depth: number;
  call: string;
  result: string | null;
  note: string | null;
  isRepeated: boolean;
}

export interface Calls {
  lines: Call[];
  end: End;
}

/** Older servers leave out the optional fields, and take no `Choice`. */
export interface Steps {
  title: string;
  strategy: Strategy;
  isWitness: boolean;
  steps: Step[];
  end: End;
  /** Unless `isAll`, there are more than `count`. */
  betaSteps?: { count: number; isAll: boolean } | null;
  canGoUnderLambda?: boolean;
  calls?: Calls | null;
  /** A request that is not automatic would give more. */
  isPartial?: boolean;
}

// The requests of `server/src/web`, and the messages of the worker. In sentences, code stands between backticks.

import type { Loops } from "../../../vscode/src/loops-view";
import type { Choice, Steps } from "../../../vscode/src/steps-answer";

/** Both count from 0, the column in UTF-16 units. */
export type Place = [line: number, column: number];
export type Range = [Place, Place];
export type Location = { range: Range } & ({ file: string } | { prelude: string });
export type Theme = "light" | "dark";

export interface Progress {
  left: number;
  nextLine: number | null;
}

export interface Diagnostic {
  range: Range;
  severity: "error" | "warning" | "info" | "hint";
  code: string;
  message: string;
}

/** As in `descent check --format json`, so the line counts from 1. */
export interface Result {
  line: number;
  question: string;
  verdict: string;
  method: string | null;
  witness: string | null;
  /** For an `expect` item: `holds`, `fails` or `undecided`. */
  expectation?: string;
  /** The same for one of Elsa's reductions. Its verdict is only about its first term. */
  reduction?: string;
}

export interface Report {
  strategy: string;
  results: Result[];
  /** For each result, its question with the names of the parameters in place of `Any`. */
  namedQuestions: string[];
  /** For each result, whether it terminates only with an error. */
  stuck: boolean[];
  diagnostics: Diagnostic[];
  /** The nearest `descent.toml`, and what it chooses. */
  settingsFile: { path: string; strategy: string | null; budgetPermille: number | null } | null;
}

export interface Annotations {
  colours: { range: Range; class: string; defines: boolean }[];
  hints: { at: Place; label: string; tooltip: string; verdict: string; hasSteps: boolean }[];
}

export interface Fix {
  title: string;
  edits: { range: Range; text: string }[];
}

export interface Opening {
  name: string;
  files: Record<string, string>;
  settings: { strategy: string; budget: number };
  cursor: Place;
  skippedLines: number[];
}

/** For each request, its parameters and its result. */
export interface Requests {
  open: [Opening, Progress];
  settle: [null, Progress];
  settleImported: [null, null];
  decode: [{ bytes: number[] }, { text: string } | { fault: string }];
  report: [null, Report];
  annotations: [{ range: Range }, Annotations];
  hover: [{ at: Place; theme: Theme }, { range: Range; markdown: string } | null];
  definition: [{ at: Place }, Location | null];
  completions: [{ at: Place }, { range: Range; names: { label: string; type: string; detail: string | null }[] } | null];
  fixes: [{ at: Place; trigger?: "invoked" }, Fix[]];
  loops: [{ at: Place; theme: Theme }, (Loops & { name: string | null; targets: Location[] }) | null];
  exportLoops: [{ at: Place; format: string }, string | null];
  steps: [Choice & { at: Place }, Steps | null];
  exportSteps: [Choice & { at: Place; format: string }, { export: string | null; exportError: string | null } | null];
}

export interface Request {
  name: keyof Requests;
  parameters: unknown;
}

export interface Death {
  cause: "stack" | "memory" | "fault";
  message: string;
  /** Where the item starts that it died of. */
  line: number | null;
  /** The file of that item, unless it is the one in the editor. */
  file?: string;
}

export type Reply = { result: unknown } | { death: Death };

/** The result is undefined if the text changed meanwhile, or if the analysis died. */
export type Ask = <Name extends keyof Requests>(name: Name, parameters: Requests[Name][0]) => Promise<Requests[Name][1] | undefined>;

// The list of problems and the table of verdicts, as `descent check` prints them.

import { sentence } from "../../../vscode/src/dom";
import { button, byId, element } from "../dom";
import { LEFT_OUT } from "../engine/left-out";
import type { Diagnostic, Range, Report, Result } from "../engine/protocol";

/** The table is drawn again after each edit. */
const MOST_ROWS = 500;
const VERDICTS = ["terminates", "diverges", "unknown", "depends", "unchecked", "stuck"];

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** For a reader, what terminates only with an error is "stuck". */
function shownResults({ results, stuck }: Report): Result[] {
  return results.map((result, index) => (stuck[index] ? { ...result, verdict: "stuck", method: null } : result));
}

export function summary(report: Report): string {
  const [results, { diagnostics }] = [shownResults(report), report];
  const parts = [];
  for (const verdict of VERDICTS) {
    const count = results.filter((result) => result.verdict === verdict && !result.expectation && !result.reduction).length;
    if (count > 0) parts.push(`${count} ${verdict}`);
  }
  const leftOut = diagnostics.filter(({ code }) => code === LEFT_OUT).length;
  if (leftOut > 0) parts.push(`${leftOut} left out`);
  const expectations = results.filter(({ expectation }) => expectation);
  const met = expectations.filter(({ expectation }) => expectation === "holds");
  if (expectations.length > 0) parts.push(`${met.length} of ${counted(expectations.length, "expectation")} met`);
  const reductions = results.filter(({ reduction }) => reduction);
  const right = reductions.filter(({ reduction }) => reduction === "holds");
  if (reductions.length > 0) parts.push(`${right.length} of ${counted(reductions.length, "reduction")} right`);
  const problems = ["error", "warning"].map((severity) => counted(diagnostics.filter((found) => found.severity === severity).length, severity));
  return `${parts.join(", ") || "No verdicts"}; ${problems.join(", ")}.`;
}

export function problem({ range, severity, code, message }: Diagnostic, select: (range: Range) => void): HTMLElement {
  const place = button("link", () => select(range), `line ${range[0][0] + 1}`);
  const item = element("li", severity, element("strong", "", severity), " on ", place, ": ", element("span", "message", ...sentence(message)));
  item.dataset.code = code;
  return item;
}

function row({ line, question, verdict, method, witness, expectation, reduction }: Result, named: string, select: (range: Range) => void): HTMLElement {
  const reason = witness === null ? element("small", "method", method ?? "") : element("small", "", "on ", element("code", "witness", witness));
  // A loop that was expected is no cause for alarm.
  const answer = element("span", expectation ? "verdict" : `verdict ${verdict}`, verdict);
  const standing = expectation ? [element("div", expectation, `the expectation ${expectation === "undecided" ? "is undecided" : expectation}`)] : [];
  return element(
    "tr",
    "",
    element("td", "", button("link", () => select([[line - 1, 0], [line - 1, 0]]), String(line))),
    element("td", "", Object.assign(element("code", "question", named), { title: question })),
    element("td", "", ...(reduction ? [element("span", `verdict ${reduction}`, reduction)] : [...standing, answer, reason])),
  );
}

export function showVerdicts(report: Report | undefined, select: (range: Range) => void): void {
  const results = report ? shownResults(report) : [];
  const { namedQuestions = [], diagnostics = [] } = report ?? {};
  byId("problems").replaceChildren(...diagnostics.map((diagnostic) => problem(diagnostic, select)));
  byId("results").replaceChildren(...results.slice(0, MOST_ROWS).map((result, index) => row(result, namedQuestions[index] ?? "", select)));
  byId("more-results").textContent = results.length > MOST_ROWS ? `The other ${results.length - MOST_ROWS} verdicts stand beside their lines.` : "";
}

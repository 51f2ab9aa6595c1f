// An indented line continues the item above, so an indent must end where the item does.
// It knows no editor, so a web page can use it too.

const INDENT = "  ";

/** Comments, and the paths of imports. A `#` inside a name or before a letter starts no comment. */
const NOT_CODE = /"[^"\n]*"|\{-[^]*?(?:-\}|$)|\/\*[^]*?(?:\*\/|$)|(?:--|\/\/|;;|(?<!\S)#(?!\w)).*/g;
const WORD_OR_SIGN = /[λ𝜆𝛌]|(?:(?![λ𝜆𝛌])[\p{L}\p{N}\p{M}_'?!#])+|[()[\],;\\]|[^\s\p{L}\p{N}()[\],;\\]+/gu;
/** After one of these, more must follow. */
const WANTS_MORE = /^(?:if|then|else|let|in|is|check|expect|lambda|[λ𝜆𝛌\\,([]|[-=.:|&$+*/%<>@→−–×≤≥≠≔≡≜←]+)$/u;
/** After one of these, the next line is a part within this one. */
const OPENS_A_PART = /^(?:then|else|let|:?:?=|[.:([→≔≡≜]|[-=]>)$/u;
const GOES_ON = /^\s*(?:(?:then|else|in)\b|[|,)\]]|=\S*>|<\S*=)/;
const NAMES_AND_EQUALS = /^\s*(?:[^\s=()[\]\\λ.:]+\s+)*?[^\s=()[\]\\λ.:<>!/]+\s*:{0,2}=(?![=>]|[a-z*~:]+>)/u;

/** The text with spaces for what is not code, so that every place stays where it is. */
export function codeOf(text: string): string {
  return text.replace(NOT_CODE, (found) => found.replace(/[^\n]/g, " "));
}

/** The line up to the `=` of its definition, if it has one. */
export function headOf(line: string): string | undefined {
  const head = NAMES_AND_EQUALS.exec(line)?.[0];
  return head && !/(?:^|\s)(?:if|then|else|in)\s/.test(head) ? head : undefined;
}

function indentOf(line: string): string {
  return line.slice(0, line.length - line.trimStart().length);
}

function tokensOf(code: string): string[] {
  return code.match(WORD_OR_SIGN) ?? [];
}

/** Whether the line can be nothing but the start of an item. */
function startsAnItem(line: string): boolean {
  return /^\s*(?:check|expect|import|eval|conf)\s/.test(line) || headOf(line) !== undefined;
}

/** How many of its brackets are still open. */
function openBrackets(tokens: string[]): number {
  const count = (...wanted: string[]) => tokens.filter((token) => wanted.includes(token)).length;
  return count("(", "[") - count(")", "]");
}

/** The index of the first line of each item. */
export function itemStarts(lines: string[]): number[] {
  const starts = [];
  let brackets = 0;
  for (const [index, line] of lines.entries()) {
    if (/^\S/.test(line) && !GOES_ON.test(line) && (brackets <= 0 || startsAnItem(line))) {
      starts.push(index);
      brackets = 0;
    }
    brackets += openBrackets(tokensOf(line));
  }
  return starts;
}

/** Whether the last item in these lines of code could end here. */
function isComplete(lines: string[]): boolean {
  const item = lines.slice(itemStarts(lines).at(-1) ?? 0).join("\n").trimEnd();
  // One of Elsa's reductions can always take another step, unless it is written on one line.
  if (/^(?:eval|conf)\s+\S+\s*:(?!:?=)(?!.*=\S*>)/.test(item)) return false;
  const tokens = tokensOf(item);
  // The `let` that starts an item needs no `in`.
  const count = (word: string) => tokens.slice(tokens[0] === "let" ? 1 : 0).filter((token) => token === word).length;
  if (openBrackets(tokens) > 0 || count("let") > count("in") || count("then") > count("else")) return false;
  // A line that starts with `if` waits for its `then`, unless `if` is one of the file's own functions.
  const definesIf = lines.some((line) => /^(?:let\s+)?if\b[^=]*=(?!=)/.test(line));
  if (!definesIf && count("if") > count("then") && /\n\s+(?:else\s+)?if\b.*$/.test(item)) return false;
  // In `times = *` the operator is a function.
  return !WANTS_MORE.test(tokens.at(-1) ?? "") || /=\s+[-+*/%]$/.test(item);
}

/** The indent of the line that Enter starts, given the text before and after the cursor. */
export function indentOfNewLine(before: string, after: string): string {
  const typed = before.slice(before.lastIndexOf("\n") + 1);
  const lines = codeOf(before).split("\n");
  const [rest = "", below = ""] = codeOf(after.split("\n", 2).join("\n")).split("\n");
  const own = indentOf(typed);
  // Enter on a blank line is the way out of any item.
  if (typed.trim() === "") return after.split("\n", 1).join().trim() === "" ? "" : own;
  const goesOn = rest.trim() === "" ? /^\s+\S/.test(below) : !startsAnItem(rest);
  if (!goesOn && isComplete(lines)) return "";
  const last = tokensOf(lines.at(-1) ?? "").at(-1);
  if (last === undefined) return own;
  return own === "" || OPENS_A_PART.test(last) ? own + INDENT : own;
}

/**
 * How many characters to take from the start of each pasted line that has so many, so that items which were copied with
 * an indent do not continue the one above. `above` is the text before the line on which `pasted` starts.
 */
export function strayIndent(above: string, pasted: string): number {
  const lines = codeOf(pasted).split("\n").filter((line) => line.trim() !== "");
  const first = lines[0] ?? "";
  const indent = indentOf(first).length;
  if (indent === 0 || lines.some((line) => indentOf(line).length < indent) || GOES_ON.test(first)) return 0;
  const linesAbove = codeOf(above).split("\n").slice(0, -1);
  if (!isComplete(linesAbove)) return 0;
  // Right under an item, a lone name or what starts with a sign is likely one more argument.
  const isApart = (linesAbove.at(-1) ?? "").trim() === "";
  return isApart || /^\s*(?!λ)[\p{L}\p{N}]\S*\s+\S/u.test(first) ? indent : 0;
}

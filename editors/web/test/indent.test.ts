// The rules for indents, which the page shares with the VS Code extension.

import assert from "node:assert/strict";
import { test } from "node:test";
import language from "../../vscode/language-configuration.json";
import { indentOfNewLine, strayIndent } from "../../vscode/src/indent";

/** What typing these lines gives, with no indent typed by hand. */
function typed(lines: string[]): string {
  return lines.reduce((text, line) => `${text}\n${indentOfNewLine(text, "")}${line.trimStart()}`);
}

test("an indent lasts until its item is complete", () => {
  const programs = [
    "fac n =\n  if n == 0 then 1\n  else n * fac (n - 1)\nfac 5",
    "fac n =\n  if n = 0\n  then 1\n  else n * fac (n - 1)\nfac 5",
    "f n = if n == 0 then 1\n  else if n == 1 then 2\n  else 3\nf 5",
    "f = λx.\n  λy.\n    x\nf 1 2",
    "f x =\n  let a = 1;\n  b = 2\n  in a + b\nf 5",
    "l = [1,\n  2,\n  3]\nlength l",
    "n = 1 +\n  2 +\n  3\nn",
    "f x = -- It doubles.\n  -- So does (this.\n  x + x\nf 1",
    "one = 1 -- The first.\n# A comment.\ntwo = 2 // then\nthree = 3 {- ( -}\nthree",
    "let id = \\x -> x\neval one :\n  id id\n  =d> (\\x -> x) id\n  =b> id",
    "eval one : id id =~> id\neval two : id =~> id",
    "if c a b = c a b\nf n =\n  if n 1 2\nf true",
    "times = *\ntimes 2 3",
    'import "a(.lam"\nzero? = iszero\n1',
    "expect add 1 2 is\n  3\n1",
  ];
  for (const program of programs) assert.equal(typed(program.split("\n")), program);
});

test("Enter within an item keeps to it, and Enter on a blank line leaves it", () => {
  const cases = [
    ["f = foldr g", " nil l", "  "],
    ["f = (g", ")", "  "],
    ["f =\n  foldr", "\n  nil", "  "],
    ["a = 1", "b = 2", ""],
    ["a = 1", " -- A comment.", ""],
    ["f = (\n  ", "", ""],
    ["f =\n  ", "x", "  "],
  ] as const;
  for (const [before, after, indent] of cases) assert.equal(indentOfNewLine(before, after), indent, `${before}|${after}`);
});

test("pasted items lose their indent, and pasted parts of an item keep theirs", () => {
  const cases = [
    ["", "    f n =\n      n\n\n    f 1", 4],
    ["one = 1\n", "\t-- A comment.\n\tf 1\n", 1],
    ["one = 1\n\n", "  (λx. x) 1", 2],
    ["f =\n", "  g 1", 0],
    ["f = let\n", "  a = 1", 0],
    ["f = foldr\n", "  (λx. x)\n  nil", 0],
    ["f = foldr g\n", "  nil", 0],
    ["Even ::= 0\n", "  | succ Odd", 0],
    ["one = 1\n", "  g 1\nh = 2", 0],
  ] as const;
  for (const [above, pasted, stray] of cases) assert.equal(strayIndent(above, pasted), stray, above + pasted);
});

test("VS Code's own rule indents after an `=`, but not after a comment", () => {
  const rule = new RegExp(language.onEnterRules[0]?.beforeText ?? "");
  assert.deepEqual(["f x =", "#on = λx.", "f = 1 -- Done.", "f = 1 # Done.", "// x ="].map((line) => rule.test(line)), [true, true, false, false, false]);
});

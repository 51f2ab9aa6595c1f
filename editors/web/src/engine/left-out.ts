// Items that are nested too deeply for the browser's stack even to be read: finding them, and checking the rest.

import { codeOf, headOf, itemStarts } from "../../../vscode/src/indent";
import { Client } from "./client";
import type { Diagnostic, Opening, Report, Request } from "./protocol";

/** No shorter item is deep enough. */
const LEAST_LENGTH = 200;
export const LEFT_OUT = "left-out";

/** Its lines count from 0. */
export interface Item {
  file: string;
  first: number;
  last: number;
  /** Without comments. */
  code: string;
}

function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}

function longItems(files: Opening["files"]): Item[] {
  const items = [];
  for (const [file, text] of Object.entries(files)) {
    const lines = linesOf(codeOf(linesOf(text).join("\n")));
    const starts = [...new Set([0, ...itemStarts(lines)])];
    for (const [index, first] of starts.entries()) {
      const code = lines.slice(first, starts[index + 1]).join("\n").trimEnd();
      if (code.length >= LEAST_LENGTH) items.push({ file, first, last: first + linesOf(code).length - 1, code });
    }
  }
  return items;
}

/** The code of each item that kills a worker all by itself. */
export async function findTooDeep(engine: WebAssembly.Module, opening: Opening, isWanted: () => boolean): Promise<string[]> {
  const client = new Client(engine);
  const found = [];
  for (const { code } of longItems(opening.files)) {
    if (!isWanted()) break;
    const requests: Request[] = [
      { name: "open", parameters: { ...opening, name: "item.lam", files: { "item.lam": code } } },
      { name: "report", parameters: null },
      { name: "annotations", parameters: { range: [[0, 0], [code.length, 0]] } },
    ];
    const answers = await Promise.all(requests.map((request) => client.send(request)));
    if (answers.includes(undefined)) found.push(code);
  }
  client.close();
  return found;
}

/** A broken item of the same shape, with the same name, so that what uses it is unchecked and gets no error. */
function standIn(code: string): string {
  const head = headOf(code.slice(0, LEAST_LENGTH / 2).split("\n")[0] ?? "") ?? "";
  const body = code.slice(head.length).replace(/[^\n]/g, " ");
  return head + body.replace(" ", "[").replace(/ $/, ")");
}

/** The files with a stand-in for each item whose code is `tooDeep`, and those items. */
export function withoutTooDeep(files: Opening["files"], tooDeep: Set<string>): { files: Opening["files"]; items: Item[] } {
  const items = tooDeep.size === 0 ? [] : longItems(files).filter(({ code }) => tooDeep.has(code));
  const changed = new Map(Object.entries(files));
  for (const { file, first, last, code } of items) {
    const lines = linesOf(changed.get(file) ?? "");
    changed.set(file, [...lines.slice(0, first), standIn(code), ...lines.slice(last + 1)].join("\n"));
  }
  return { files: Object.fromEntries(changed), items };
}

export function covers(items: Item[], line: number): boolean {
  return items.some(({ first, last }) => first <= line && line <= last);
}

/** The report says nothing of the stand-ins for `items`, and has a warning on each of the `lines` that are left out. */
export function withWarnings(report: Report, items: Item[], lines: number[]): Report {
  const isReal = (_: unknown, index: number) => !covers(items, (report.results[index]?.line ?? 0) - 1);
  const message = "this is left out, since it is too much for the browser. Split it into smaller definitions, or use the `descent` command";
  const warnings = lines.map((line): Diagnostic => ({ range: [[line, 0], [line, 40]], severity: "warning", code: LEFT_OUT, message }));
  return {
    ...report,
    results: report.results.filter(isReal),
    namedQuestions: report.namedQuestions.filter(isReal),
    stuck: report.stuck.filter(isReal),
    diagnostics: [...warnings, ...report.diagnostics.filter(({ range }) => !covers(items, range[0][0]))],
  };
}

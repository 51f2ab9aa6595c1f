// The page against the command, on every fixture and every example.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { after, test } from "node:test";
import type { Page } from "playwright-core";
import type { Result } from "../src/engine/protocol";
import { isSettingsFile } from "../src/program";
import { settled, startSite, verdictTable } from "./browser";

interface Checked {
  path: string;
  results: Result[];
  diagnostics: { line: number; severity: string; code: string }[];
}

function builtCommand(): string {
  execFileSync("cargo", ["build", "--locked", "--bin", "descent"], { cwd: "../..", stdio: "inherit" });
  return "../../target/debug/descent";
}

const descent = resolve(process.env.DESCENT ?? builtCommand());
const site = await startSite();
after(site.close);

function filesUnder(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((path) => path.replaceAll(sep, "/"));
  const wanted = paths.filter((path) => /\.(lam|lc|lambda)$/.test(path) || isSettingsFile(path));
  return Object.fromEntries(wanted.sort().map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

function check(folder: string, paths: string[], strategy: string): Checked[] {
  const flags = strategy === "by-value" ? [] : [`--${strategy}`];
  const { stdout, stderr } = spawnSync(descent, ["check", "--format", "json", ...flags, ...paths], { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28 });
  assert.ok(stdout, stderr);
  return (JSON.parse(stdout) as { files: Checked[] }).files;
}

async function assertSame(page: Page, { path, results, diagnostics }: Checked): Promise<void> {
  const expected = {
    results: results.map(({ line, question, verdict, method, witness, reduction }) =>
      // A reduction's row has its own result, and not the verdict of its first term.
      reduction ? { line, question, verdict: reduction, reason: undefined } : { line, question, verdict, reason: witness ?? method ?? "" },
    ),
    problems: diagnostics.map(({ line, severity, code }) => `line ${line}: ${severity} ${code}`),
  };
  const shown = await verdictTable(page);
  // In JSON, what ends only with an error terminates.
  for (const [index, row] of expected.results.entries()) {
    if (shown.results[index]?.verdict === "stuck" && row.verdict === "terminates") {
      assert.ok(diagnostics.some(({ code }) => code === "stuck") || "expectation" in (results[index] ?? {}), path);
      Object.assign(row, { verdict: "stuck", reason: "" });
    }
  }
  assert.deepEqual({ path, ...shown }, { path, ...expected });
}

/** The whole folder goes into one link, and each file is chosen from the page's menu. */
async function compare(folder: string, strategy: string): Promise<number> {
  const files = filesUnder(folder);
  const names = Object.keys(files).filter((name) => !isSettingsFile(name));
  const checked = check(folder, names, strategy);
  assert.equal(checked.length, names.length);
  const { page, faults } = await site.newTab();
  await page.goto(await site.linkTo({ name: names[0] ?? "", files, strategy, budget: 1 }));
  await settled(page);
  await page.click("#verdicts-tab");
  for (const file of checked) {
    await page.selectOption("#file", file.path.replaceAll(sep, "/"));
    await assertSame(page, file);
    assert.equal(await page.textContent("#notice"), "", file.path);
  }
  assert.deepEqual(faults, []);
  await page.context().close();
  return checked.length;
}

test("every fixture gets the verdicts, witnesses and diagnostics of `descent check`", async () => {
  assert.ok((await compare("../../test-fixtures", "by-value")) > 90);
});

for (const strategy of ["by-value", "by-name", "normal-order"]) {
  test(`so do the page's own examples, ${strategy}`, async () => {
    assert.ok((await compare("examples", strategy)) > 5);
  });
}

test("the examples get the verdicts that they state", () => {
  const files = filesUnder("examples");
  for (const { path, results } of check("examples", Object.keys(files), "by-value")) {
    const stated = (files[path] ?? "").split("\n").flatMap((line, index) => /--> (\w+)/.exec(line)?.slice(1).map((verdict) => `${index + 1} ${verdict}`) ?? []);
    assert.deepEqual(results.map(({ line, verdict }) => `${line} ${verdict}`), stated, path);
  }
});

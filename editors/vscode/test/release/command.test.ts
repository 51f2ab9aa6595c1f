// The packed command, on a course's folder and with an editor.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { createProtocolConnection, type Diagnostic, type Location, type PublishDiagnosticsParams, type WorkspaceEdit } from "vscode-languageserver-protocol/node";
import { binary, folderWith, nativePath, run, start, uriSpellings } from "./machine";
import { platform, version } from "./packages";

const course = {
  "descent.toml": 'strategy = "by-name"\r\nimports = ["lib/booleans.lam"]\r\n',
  "lib/booleans.lam": "YES = λt f. t\r\n",
  "lib/numbers.lam": "double n = add n n\r\n",
  "work/a.lam": 'import "../lib/numbers.lam"\r\ndown n = if iszero n then double 1 else down n\r\nexpect YES (down 0) (down 1) is add 1 1\r\n',
};

test("it gives its version, and evaluates", () => {
  const folder = folderWith({});
  assert.equal(run(folder, ["--version"]).stdout, `descent ${version}\n`);
  assert.equal(run(folder, ["eval", "(λx. x + 1) 2"]).stdout, "3\n");
  assert.match(run(folder, ["repl"], "six = 2 * 3\nsix + 1\n").stdout, /^7$/m);
});

if (platform.startsWith("linux")) {
  test("it is static", () => assert.doesNotMatch(readFileSync(binary, "latin1"), /\/ld-(linux|musl)/));
}

test("it checks a folder with imports and a descent.toml, by a relative path or a whole one", () => {
  const folder = folderWith(course);
  for (const given of [".", nativePath(folder)]) {
    const { status, stdout, stderr } = run(folder, ["check", given]);
    assert.deepEqual([status, stderr], [1, ""]);
    assert.match(stdout, /Checked 3 files: .*1 diverges; 1 of 1 expectation met; 1 error, 0 warnings/);
    assert.ok(stdout.includes(`${nativePath(given === "." ? "work/a.lam" : join(folder, "work/a.lam"))}:2:`), stdout);
  }
});

test("a message names a file as the user would", () => {
  const folder = folderWith({ "a.lam": 'import "lib/b.lam"\nimport "lib/none.lam"\nbad\n', "lib/b.lam": "bad = (\n", "other/descent.toml": "budget = 0\n", "other/c.lam": "" });
  const { stdout, stderr } = run(folder, ["check", "a.lam", "other"]);
  assert.match(stdout + stderr, /none\.lam/);
  assert.match(stdout + stderr, /descent\.toml/);
  assert.ok(!(stdout + stderr).includes("\\\\?\\"), stdout + stderr);
});

test("it formats a file, and keeps its CRLF", () => {
  const folder = folderWith({ "a.lam": "one   =  1\r\ntwo=succ   one\r\n" });
  assert.equal(run(folder, ["fmt", "a.lam"]).status, 0);
  assert.equal(readFileSync(join(folder, "a.lam"), "utf8"), "one = 1\r\ntwo = succ one\r\n");
  assert.deepEqual(readdirSync(folder), ["a.lam"]);
});

test("deep nesting does not overflow its stack", () => {
  const folder = folderWith({ "a.lam": `${"succ (".repeat(5000)}0${")".repeat(5000)}\n` });
  assert.equal(run(folder, ["run", "a.lam"]).stdout, "5000\n");
});

for (const { start: spelling, uriOf } of uriSpellings) {
  test(`it serves an editor whose URIs begin ${spelling}`, { timeout: 600_000 }, async (context) => {
    const folder = folderWith(course);
    const [uri, numbers, booleans] = ["work/a.lam", "lib/numbers.lam", "lib/booleans.lam"].map((name) => uriOf(join(folder, name)));
    const server = start(folder, ["lsp"]);
    context.after(() => server.kill());
    const connection = createProtocolConnection(server.stdout, server.stdin);
    const published = new Map<string, Diagnostic[]>();
    connection.onNotification("textDocument/publishDiagnostics", (params: PublishDiagnosticsParams) => void published.set(params.uri, params.diagnostics));
    connection.onClose(() => connection.dispose());
    connection.listen();
    const textDocument = { uri };
    const open = (uri: string, text: string) => connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "lambda", version: 1, text } });
    const verdicts = async () => (await connection.sendRequest<{ results: { verdict: string }[] }>("descent/verdicts", { textDocument })).results.map(({ verdict }) => verdict);
    const definition = async (line: number, character: number) => [await connection.sendRequest<Location | Location[]>("textDocument/definition", { textDocument, position: { line, character } })].flat()[0]?.uri;

    await connection.sendRequest("initialize", { capabilities: {}, workspaceFolders: [{ uri: uriOf(folder), name: "course" }] });
    await connection.sendNotification("initialized", {});
    await open(uri, course["work/a.lam"]);
    assert.equal((await verdicts())[0], "diverges");
    while (!published.get(uri)?.length) await setTimeout(20, undefined, { signal: context.signal });
    assert.deepEqual(published.get(uri)?.map(({ code }) => code), ["diverges"]);

    assert.equal(await definition(1, 28), numbers);
    assert.equal(await definition(2, 8), booleans);
    assert.match((await definition(2, 33)) ?? "", /^file:\/\/\/[^?]*\/prelude\.lam$/);
    const { changes } = await connection.sendRequest<WorkspaceEdit>("textDocument/rename", { textDocument, position: { line: 1, character: 28 }, newName: "twofold" });
    assert.deepEqual(Object.keys(changes ?? {}).sort(), [numbers, uri]);

    const range = { start: { line: 1, character: 45 }, end: { line: 1, character: 46 } };
    await connection.sendNotification("textDocument/didChange", { textDocument: { uri, version: 2 }, contentChanges: [{ range, text: "(pred n)" }] });
    assert.equal((await verdicts())[0], "terminates");
    // The editor's text of an imported file wins over the disk's.
    await open(numbers, "double n = double n\r\n");
    assert.equal((await verdicts())[0], "diverges");

    await connection.sendRequest("shutdown");
    const exited = once(server, "exit");
    await connection.sendNotification("exit");
    assert.deepEqual(await exited, [0, null]);
  });
}

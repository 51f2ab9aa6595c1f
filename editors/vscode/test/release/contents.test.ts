// What is in each package, and what is not.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { archive, binaryName, isWindows, packages, platform, repository, unpack, version } from "./packages";

const editions = platform === "playground" ? [] : platform.startsWith("linux") ? [platform, platform.replace("linux", "alpine")] : [platform];
const extensions = editions.map((edition) => ({ edition, name: `descent-${version}-${edition}.vsix` }));
const command = unpack(archive);

/** Words from the licences of some of the components. `layout-rs` and `clipboard-win` have no file of theirs. */
const everywhere = { encoding_rs: "Redistributions in binary form", "layout-rs": "Permission is hereby granted", "The Rust standard library": "The Rust Project Developers" };
const inCommand = {
  ...everywhere,
  "tower-lsp": "Eyal Kalderon",
  ...(platform.startsWith("linux") && { musl: "Rich Felker" }),
  ...(isWindows && { "MinGW-w64": "mingw-w64", "clipboard-win": "Boost Software License" }),
};

function assertNotices(file: string, expected: Record<string, string>): void {
  const sections = readFileSync(file, "utf8").split(/^==== (?=.* ====$)/m);
  const section = (name: string) => sections.find((text) => text.startsWith(`${name} `));
  for (const [name, words] of Object.entries(expected)) assert.ok(section(name)?.includes(words), `the notice of ${name}`);
  for (const name of ["proptest", "syn", "cc", "esbuild"]) assert.equal(section(name), undefined, `${name} is not shipped`);
}

for (const name of [archive, ...extensions.map(({ name }) => name)]) {
  test(`${name} has its checksum, and names no folder of this machine`, () => {
    assert.equal(execFileSync("shasum", ["-c", `${name}.sha256`], { cwd: packages, encoding: "utf8" }), `${name}: OK\n`);
    const folder = unpack(name);
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => statSync(join(folder, path)).isFile());
    assert.ok(files.length >= 3);
    for (const file of files) {
      const bytes = readFileSync(join(folder, file));
      for (const text of [`${repository}/`, `${homedir()}/.`, "/registry/src/"]) assert.ok(!bytes.includes(text), `${file} has ${text}`);
    }
  });
}

test("the archive has its notices", () => {
  assertNotices(join(command, "licences.txt"), platform === "playground" ? { ...everywhere, "@codemirror/view": "Marijn Haverbeke" } : inCommand);
});

for (const { edition, name } of extensions) {
  test(`${name} is for its platform, with the archive's binary and the notices`, () => {
    const folder = unpack(name);
    const target = edition.replace("windows", "win32").replace("macos", "darwin");
    assert.ok(readFileSync(join(folder, "../extension.vsixmanifest"), "utf8").includes(`TargetPlatform="${target}"`));
    assert.deepEqual(readdirSync(join(folder, "bin")), [binaryName]);
    assert.ok(readFileSync(join(folder, "bin", binaryName)).equals(readFileSync(join(command, binaryName))));
    assertNotices(join(folder, "dist/licences.txt"), { ...inCommand, "vscode-languageclient": "Microsoft Corporation" });
  });
}

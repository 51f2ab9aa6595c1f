// The rules of packing, and of finding the server, that need no editor.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { component, notices } from "../scripts/notices";
import { platformOf } from "../scripts/platforms";
import { chosenBinary } from "../src/binary";

const scratch = mkdtempSync(join(tmpdir(), "descent-packing-"));
after(() => rmSync(scratch, { recursive: true }));

function pack(binary: string, target: string) {
  const out = join(scratch, `${target}.vsix`);
  const env = { ...process.env, DESCENT_BINARY: join(scratch, binary) };
  return { out, ...spawnSync("npm", ["run", "-s", "package", "--", "--target", target, "--out", out], { env, encoding: "utf8" }) };
}

test("a binary of any name is packed alone, under the name that the extension looks for", () => {
  writeFileSync(join(scratch, "descent-other"), "a binary");
  for (const [target, name] of [["x86_64-pc-windows-gnu", "descent.exe"], ["aarch64-apple-darwin", "descent"]]) {
    const { out, status, stderr } = pack("descent-other", target);
    assert.equal(status, 0, stderr);
    assert.deepEqual(execFileSync("python3", ["-m", "zipfile", "-l", out], { encoding: "utf8" }).match(/extension\/bin\/\S+/g), [`extension/bin/${name}`]);
  }
});

test("a missing binary is named, and nothing is packed", () => {
  const { out, status, stderr } = pack("descent-none", "x86_64-unknown-linux-gnu");
  assert.deepEqual([status, existsSync(out)], [1, false]);
  assert.match(stderr, /not packed: .*descent-none/);
});

test("each Rust target gets VS Code's platform", () => {
  const targets = ["x86_64-unknown-linux-gnu", "x86_64-alpine-linux-musl", "aarch64-unknown-linux-musl", "armv7-unknown-linux-gnueabihf", "aarch64-pc-windows-msvc", "x86_64-apple-darwin"];
  assert.deepEqual(targets.map(platformOf), ["linux-x64", "alpine-x64", "alpine-arm64", "linux-armhf", "win32-arm64", "darwin-x64"]);
  assert.throws(() => platformOf("i686-unknown-linux-gnu"), /no platform for the Rust target i686/);
});

test("a component's licence is its own files, or else the standard text, or else an error", () => {
  const folder = join(scratch, "component");
  mkdirSync(join(folder, "vendored"), { recursive: true });
  const described = { name: "lonely", version: "1.0.0", authors: ["Ada"] };
  assert.match(notices([component({ ...described, license: "Zlib OR MIT" }, folder)]), /lonely 1\.0\.0 \(Zlib OR MIT\) ====\n\nCopyright \(c\) Ada\n\nPermission is hereby/);
  assert.throws(() => component({ ...described, license: "MIT AND Zlib" }, folder), /lonely has no licence file.*MIT AND Zlib/);
  writeFileSync(join(folder, "LICENSE.md"), "its own");
  writeFileSync(join(folder, "vendored/COPYING"), "another's");
  writeFileSync(join(folder, "license.rs"), "code");
  assert.deepEqual(component(described, folder).texts, ["its own", "another's"]);
});

test("serverPath is a name on PATH, or a path from the root, from home or from a trusted folder", () => {
  const settings = [" ", "descent-next", "/opt/descent", "~/bin/descent", "./descent", "../bin/descent"];
  const anywhere = [undefined, "descent-next", "/opt/descent", join(homedir(), "bin/descent")];
  assert.deepEqual(settings.map((setting) => chosenBinary(setting, "/a/b", true)), [...anywhere, "/a/b/descent", "/a/bin/descent"]);
  assert.deepEqual(settings.map((setting) => chosenBinary(setting, "/a/b", false)), [...anywhere, undefined, undefined]);
  assert.equal(chosenBinary("bin/descent", undefined, true), join(homedir(), "bin/descent"));
});

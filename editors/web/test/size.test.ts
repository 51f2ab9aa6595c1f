import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

test("the whole site is at most 1.5 MB with gzip", () => {
  const size = readdirSync("dist").reduce((sum, name) => sum + gzipSync(readFileSync(`dist/${name}`)).length, 0);
  assert.ok(size > 0 && size <= 1_500_000, `${size} bytes; a build with --debug is larger`);
});

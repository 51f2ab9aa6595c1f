// Builds descent.vsix, with the packaged build of the binary for this platform inside, or the one that DESCENT_BINARY names.

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

function packagedBinary(): string {
  const command = ["build", "--profile", "packaged", "--locked", "--bin", "descent", "--message-format=json-render-diagnostics"];
  const output = execFileSync("cargo", command, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: 1 << 28 });
  const artifacts = output.trim().split("\n").map((line) => JSON.parse(line) as { executable?: string | null });
  const executable = artifacts.find((artifact) => artifact.executable)?.executable;
  if (!executable) throw new Error("cargo built no binary");
  return executable;
}

async function main(): Promise<void> {
  const binary = process.env.DESCENT_BINARY ?? packagedBinary();
  mkdirSync("bin", { recursive: true });
  copyFileSync(binary, join("bin", basename(binary)));
  await build({ entryPoints: ["src/extension.ts"], outdir: "dist", bundle: true, minify: true, platform: "node", external: ["vscode"] });
  await build({ entryPoints: ["src/webview.ts"], outdir: "dist", bundle: true, minify: true });
  copyFileSync("../../test-fixtures/tour.lam", "dist/tour.lam");
  // An extension's page may show only pictures from the web, so inside the package the walkthrough has them.
  writeFileSync("dist/README.md", readFileSync("README.md", "utf8").replace(/^!\[.*\n\n/gm, ""));
  await createVSIX({ packagePath: "descent.vsix", readmePath: "dist/README.md", target: `${process.platform}-${process.arch}`, dependencies: false, allowMissingRepository: true });
}

void main();

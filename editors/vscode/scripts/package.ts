// Builds descent.vsix, with the packaged build of the binary for this platform inside, or the one that DESCENT_BINARY names.
//
//   --target RUST-TARGET            what the binary is for, if not for this platform
//   --platform NAME                 VS Code's platform, if not that of the target: a static binary suits two
//   --library NAME=LICENCE-FILE     a C library that is linked into the binary, for the notices
//   --out FILE                      in place of descent.vsix

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { bundledBinary } from "../src/binary";
import { commandComponents, notices, npmPackages } from "./notices";
import { platformOf } from "./platforms";

function packagedBinary(target: string | undefined): string {
  const command = ["build", "--profile", "packaged", "--locked", "--bin", "descent", "--message-format=json-render-diagnostics", ...(target ? ["--target", target] : [])];
  const output = execFileSync("cargo", command, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: 1 << 28 });
  const artifacts = output.trim().split("\n").map((line) => JSON.parse(line) as { executable?: string | null });
  const executable = artifacts.find((artifact) => artifact.executable)?.executable;
  if (!executable) throw new Error("cargo built no binary");
  return executable;
}

async function main(): Promise<void> {
  const text = { type: "string" } as const;
  const { values } = parseArgs({ options: { target: text, platform: text, library: { ...text, multiple: true }, out: text } });
  const target = values.target ?? execFileSync("rustc", ["--print", "host-tuple"], { encoding: "utf8" }).trim();
  const { platform = platformOf(target), library = [], out = "descent.vsix" } = values;
  const binary = readFileSync(process.env.DESCENT_BINARY ?? packagedBinary(values.target));

  for (const folder of ["bin", "dist"]) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
  }
  writeFileSync(bundledBinary(platform), binary, { mode: 0o755 });
  const common = { outdir: "dist", bundle: true, minify: true, metafile: true } as const;
  const bundles = [await build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }), await build({ ...common, entryPoints: ["src/webview.ts"] })];
  const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  writeFileSync("dist/licences.txt", notices([...npmPackages(inputs), ...commandComponents(target, library)]));
  copyFileSync("../../test-fixtures/tour.lam", "dist/tour.lam");
  // An extension's page may show only pictures from the web, so inside the package the walkthrough has them.
  writeFileSync("dist/README.md", readFileSync("README.md", "utf8").replace(/^!\[.*\n\n/gm, ""));
  await createVSIX({ packagePath: out, readmePath: "dist/README.md", target: platform, dependencies: false, allowMissingRepository: true });
}

main().catch((error: Error) => {
  console.error(`The extension was not packed: ${error.message}`);
  process.exitCode = 1;
});

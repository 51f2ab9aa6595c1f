// Builds the page into `dist`. With `--debug` the analysis is not optimised, which builds much sooner.

import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Metafile } from "esbuild";
import { crates, notices, npmPackages } from "../../vscode/scripts/notices";

const TARGET = "wasm32-unknown-unknown";
const profile = process.argv.includes("--debug") ? "debug" : "release";

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function addTarget(): void {
  const libraries = spawnSync("rustc", ["--print", "target-libdir", "--target", TARGET], { encoding: "utf8" });
  if (libraries.error) fail("The page's analysis is written in Rust, and `rustc` was not found. Install Rust 1.95 or later.");
  if (existsSync(libraries.stdout.trim())) return;
  console.log(`Adding Rust's ${TARGET} target.`);
  if (spawnSync("rustup", ["target", "add", TARGET], { stdio: "inherit" }).status !== 0) {
    fail(`Rust cannot build for ${TARGET} here. Run \`rustup target add ${TARGET}\`, or install your system's package of it.`);
  }
}

function compileEngine(): string {
  const target = resolve("../../target/web");
  copyFileSync("../../Cargo.lock", "engine/Cargo.lock");
  const flags = ["--target", TARGET, "--target-dir", target, ...(profile === "release" ? ["--release"] : [])];
  execFileSync("cargo", ["build", "--manifest-path", "engine/Cargo.toml", ...flags], { stdio: "inherit" });
  return join(target, TARGET, profile, "descent_engine.wasm");
}

function output({ outputs }: Metafile, extension: string): string {
  return basename(Object.keys(outputs).find((path) => path.endsWith(extension)) ?? fail(`No ${extension} file was built.`));
}

addTarget();
const engine = compileEngine();
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
const common = { bundle: true, minify: true, target: "es2022" };
const worker = await build({ ...common, entryPoints: ["src/engine/worker.ts"], write: false });
const { metafile: page } = await build({
  ...common,
  entryPoints: ["src/main.ts"],
  outdir: "dist",
  // With a hash of the contents in each name, a browser's cache never mixes two versions.
  entryNames: "[name]-[hash]",
  loader: { ".lam": "text", ".wasm": "file" },
  alias: { "descent-engine.wasm": engine },
  define: { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0]?.text) },
  metafile: true,
});
const html = readFileSync("src/index.html", "utf8").replace("main.js", output(page, ".js")).replace("main.css", output(page, ".css"));
writeFileSync("dist/index.html", html);
writeFileSync("dist/licences.txt", notices([...npmPackages(Object.keys(page.inputs)), ...crates("engine/Cargo.toml", TARGET)]));

const compressed = readdirSync("dist").reduce((sum, name) => sum + gzipSync(readFileSync(join("dist", name))).length, 0);
console.log(`Built dist: ${(compressed / 1e6).toFixed(2)} MB with gzip. \`npm start\` serves it.`);

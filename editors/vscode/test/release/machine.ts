// A user's machine with the packed command on it: no Rust, an empty home, and for Windows a drive C: of Wine's.

import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { archive, binaryName, isWindows, repository, scratch, unpack } from "./packages";

const wine = join(scratch, "wine");
const forWine = { WINEPREFIX: wine, WINEPATH: join(repository, "target/tools/wine"), WINEDEBUG: "-all,err+module", WINEDLLOVERRIDES: "mscoree,mshtml=" };
const env = { PATH: "/usr/bin:/bin", HOME: scratch, LANG: "C.UTF-8", ...forWine };
const disk = isWindows ? join(wine, "drive_c") : scratch;

export const binary = join(unpack(archive), binaryName);
const [program, ...prefix] = process.env.EMULATOR ? [process.env.EMULATOR, binary] : [binary];

if (isWindows) {
  // Wine's services would inherit the pipes of the first command, and hold them open.
  mkdirSync(wine);
  spawnSync("wineserver", ["--persistent"], { env, stdio: "ignore" });
  process.prependListener("exit", () => spawnSync("wineserver", ["--kill"], { env }));
  spawnSync("wineboot", ["--init"], { env, stdio: "ignore" });
}

/** A new folder with these files. Its name has a space, a capital and a letter outside ASCII. */
export function folderWith(files: Record<string, string>): string {
  const folder = mkdtempSync(join(disk, "Week λ"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** As the command's own system writes it. */
export function nativePath(path: string): string {
  return isWindows ? path.replace(disk, "C:").replaceAll("/", "\\") : path;
}

/** The ways in which editors begin a URI, each with the function that writes one for a path. */
export const uriSpellings = (isWindows ? ["file:///C:", "file:///c:", "file:///c%3A"] : ["file://"]).map((start) => ({
  start,
  uriOf: (path: string) => start + encodeURI(isWindows ? path.replace(disk, "") : path),
}));

export function run(cwd: string, args: string[], input = "") {
  return spawnSync(program, [...prefix, ...args], { cwd, env, input, encoding: "utf8" });
}

export function start(cwd: string, args: string[]): ChildProcessWithoutNullStreams {
  return spawn(program, [...prefix, ...args], { cwd, env });
}

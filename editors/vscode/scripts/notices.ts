// The third-party notices of a package: all that is shipped in it, with the text of each licence.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";

export interface Component {
  title: string;
  texts: string[];
}

interface Described {
  name: string;
  version: string;
  license?: string | null;
  authors?: string[];
}

const LICENCE_FILE = /^((un)?licen[cs]e|copying|copyright|notice|third-?party-?notices)(?!.*\.(rs|[cm]?[jt]s)$)([-._].*)?$/i;
/** These folders hold nothing that is compiled. */
const NOT_SHIPPED = /(^|[/\\])(node_modules|tests?|benches|examples|assets)[/\\]/;
/** The scripts run in `editors/vscode` or in `editors/web`. */
const ROOT = "../..";

const read = (path: string): string => readFileSync(path, "utf8").replaceAll("\r\n", "\n").trim();
const run = (program: string, ...args: string[]): string => execFileSync(program, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: 1 << 28 }).trim();

/** For a package that names its licence but has no file of it. */
function standardTexts({ name, license, authors = [] }: Described): string[] {
  const folder = join(ROOT, "editors/vscode/scripts/licences");
  const file = license?.split(" OR ").map((choice) => join(folder, `${choice}.txt`)).find((path) => existsSync(path));
  if (!file) throw new Error(`${name} has no licence file, and editors/vscode/scripts/licences has no text for its licence, ${license ?? "which it does not name"}.`);
  return [`Copyright (c) ${authors.join(", ") || `the authors of ${name}`}`, read(file)];
}

export function component(described: Described, folder: string): Component {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => LICENCE_FILE.test(basename(path)) && !NOT_SHIPPED.test(path));
  const texts = paths.sort().flatMap((path) => (statSync(join(folder, path)).isFile() ? read(join(folder, path)) : []));
  const title = `${described.name} ${described.version}${described.license ? ` (${described.license})` : ""}`;
  return { title, texts: texts.length > 0 ? texts : standardTexts(described) };
}

function standardLibrary(): Component {
  const title = "The Rust standard library (MIT OR Apache-2.0)";
  const page = join(run("rustc", "--print", "sysroot"), "share/doc/rust/COPYRIGHT-library.html");
  // A system's own package of Rust may lack the page.
  if (!existsSync(page)) return { title, texts: standardTexts({ name: "Rust", version: "", license: "MIT", authors: ["The Rust Project Developers"] }) };
  const plain = (html: string) =>
    html
      .replace(/<p><b>URL:.*|<[^>]*>/g, "")
      .replace(/&#(\d+);/g, (_, code: string) => String.fromCodePoint(Number(code)))
      .replace(/\n\s*\n/g, "\n\n")
      .trim();
  return { title, texts: read(page).split(/<\/?pre>/).map(plain).filter((text) => text !== "") };
}

/** The crates that are linked into a build of `manifest` for the Rust target, and the standard library. */
export function crates(manifest: string, target: string): Component[] {
  const cargo = (...args: string[]) => run("cargo", ...args, "--locked", "--manifest-path", manifest);
  // Only `cargo tree` leaves out what the tests' features bring in, and only `cargo metadata` gives the folders.
  const tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none");
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const { packages } = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", target)) as { packages: (Described & { source: string | null; manifest_path: string })[] };
  const others = packages.filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`));
  return [...others.map((crate) => component(crate, dirname(crate.manifest_path))), standardLibrary()];
}

/** The npm packages that hold these input files of esbuild. */
export function npmPackages(inputs: string[]): Component[] {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map((folder) => component(JSON.parse(read(join(folder, "package.json"))) as Described, folder));
}

/** The crates in the command, and the C libraries that `libraries` gives as NAME=LICENCE-FILE. */
export function commandComponents(target: string, libraries: string[]): Component[] {
  const library = (pair: string) => ({ title: pair.slice(0, pair.indexOf("=")), texts: [read(pair.slice(pair.indexOf("=") + 1))] });
  return [...crates(join(ROOT, "server/Cargo.toml"), target), ...libraries.map(library)];
}

/** Descent's own licence comes first. A long text that several components share is given once. */
export function notices(components: Component[]): string {
  const firstUse = new Map<string, string>();
  const section = ({ title, texts }: Component): string => {
    // Copies of the Apache licence differ in what follows its terms.
    const once = texts.flatMap((text) => text.split(/(?<=END OF TERMS AND CONDITIONS)\s+/)).map((text) => {
      const words = text.replace(/\s+/g, " ");
      const earlier = text.length > 2000 && firstUse.get(words);
      if (earlier) return `"${words.slice(0, 40)}…": the same text as under ${earlier}.`;
      firstUse.set(words, title);
      return text;
    });
    return `==== ${title} ====\n\n${once.join("\n\n")}\n`;
  };
  return [{ title: "Descent", texts: [read(join(ROOT, "server/LICENSE"))] }, ...components].map(section).join("\n");
}

// All that a link holds.

const STRATEGIES = ["by-value", "by-name", "normal-order"];

export interface Program {
  /** The one of `files` that is in the editor. The others are there for its imports. */
  name: string;
  files: Record<string, string>;
  strategy: string;
  budget: number;
}

export function programOf(text: string): Program {
  return { name: "main.lam", files: { "main.lam": text }, strategy: "by-value", budget: 1 };
}

/** Whether it is one text with no name of its own, as an example is. */
export function isPlain({ name, files }: Program): boolean {
  return name === "main.lam" && Object.keys(files).length === 1;
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function isSettingsFile(path: string): boolean {
  return baseName(path) === "descent.toml";
}

/** The one that most of its lines have. */
export function lineEndOf(text: string): string {
  const ends = text.match(/\r\n?|\n/g) ?? [];
  const count = (end: string) => ends.filter((other) => other === end).length;
  return ["\n", "\r\n", "\r"].reduce((best, end) => (count(end) > count(best) ? end : best));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isFile([path, text]: [string, unknown]): boolean {
  return typeof text === "string" && path.split("/").every((part) => !["", ".", ".."].includes(part));
}

/** Anyone can make a link, so nothing is taken for granted. A setting that is left out or unknown takes its default. */
export function validated(value: unknown): Program | undefined {
  if (!isRecord(value) || !isRecord(value.files) || !Object.entries(value.files).every(isFile)) return undefined;
  const { name, files, budget } = value;
  if (typeof name !== "string" || !Object.hasOwn(files, name)) return undefined;
  return {
    name,
    files: files as Record<string, string>,
    strategy: STRATEGIES.find((strategy) => strategy === value.strategy) ?? "by-value",
    budget: typeof budget === "number" && budget > 0 && Number.isFinite(budget) ? budget : 1,
  };
}

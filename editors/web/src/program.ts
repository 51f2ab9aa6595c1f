// All that a link holds.

export const STRATEGIES = ["by-value", "by-name", "normal-order"];
export const BUDGETS = [1, 10, 100];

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

export function isSettingsFile(name: string): boolean {
  return name.split("/").at(-1) === "descent.toml";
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
  const { name, files } = value;
  if (typeof name !== "string" || !Object.hasOwn(files, name)) return undefined;
  return {
    name,
    files: files as Record<string, string>,
    strategy: STRATEGIES.find((strategy) => strategy === value.strategy) ?? "by-value",
    budget: BUDGETS.find((budget) => budget === value.budget) ?? 1,
  };
}

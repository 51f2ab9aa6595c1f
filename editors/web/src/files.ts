// Reads files that the reader picks. They stay in the page.

import type { Ask } from "./engine/protocol";
import { isSettingsFile, type Program } from "./program";

const MOST_BYTES = 1 << 20;

/** The files as a program, or a sentence that says why not. The engine knows the encodings that editors save in. */
export async function readFiles(picked: File[], ask: Ask): Promise<Pick<Program, "name" | "files"> | string> {
  const name = picked.find((file) => !isSettingsFile(file.name))?.name;
  if (name === undefined) return "Choose at least one program, such as a `.lam` file.";
  const entries = [];
  for (const file of picked) {
    if (file.size > MOST_BYTES) return `\`${file.name}\` is larger than 1 MiB, which is the most that this page opens.`;
    const bytes = await file.arrayBuffer().catch(() => undefined);
    const decoded = bytes && (await ask("decode", { bytes: [...new Uint8Array(bytes)] }));
    if (!decoded) return `\`${file.name}\` could not be read. Try again.`;
    if ("fault" in decoded) return `\`${file.name}\` ${decoded.fault}.`;
    entries.push([file.name, decoded.text] as const);
  }
  return { name, files: Object.fromEntries(entries) };
}

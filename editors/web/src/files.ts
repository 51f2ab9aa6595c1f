// Reads files that the reader picks. They stay in the page.

import { Client } from "./engine/client";
import type { Requests } from "./engine/protocol";
import { isSettingsFile } from "./program";

const MOST_BYTES = 1 << 20;
const MOST_FILES = 1000;

export interface Opened {
  /** By path. One from a folder starts with the folder's name. */
  files: Map<string, string>;
  /** A sentence for each file that was not opened. */
  faults: string[];
}

/** Of a folder, only what the `descent` command would read. */
function isWanted({ webkitRelativePath: path }: File): boolean {
  const isHidden = path.split("/").slice(1).some((part) => part.startsWith("."));
  return path === "" || (!isHidden && (/\.(lam|lc|lambda)$/.test(path) || isSettingsFile(path)));
}

async function decode(file: File, client: Client): Promise<Requests["decode"][1]> {
  if (file.size > MOST_BYTES) return { fault: "is larger than 1 MiB, which is the most that this page opens" };
  const bytes = await file.arrayBuffer().catch(() => undefined);
  if (!bytes) return { fault: "could not be read; perhaps it has been moved or deleted" };
  const decoded = (await client.send({ name: "decode", parameters: { bytes: [...new Uint8Array(bytes)] } })) as Requests["decode"][1] | undefined;
  if (decoded) return decoded;
  // Decoding parses the file, which a deep term does not survive. The analysis will name its line.
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes) };
  } catch {
    return { fault: "is not UTF-8, and is nested too deeply to guess its encoding; save it as UTF-8" };
  }
}

/** The engine knows the encodings that editors save in. It gets a worker of its own, which no edit cancels. */
export async function readFiles(picked: File[], engine: WebAssembly.Module): Promise<Opened> {
  const opened: Opened = { files: new Map(), faults: [] };
  const wanted = picked.filter(isWanted);
  if (wanted.length === 0) opened.faults.push("That folder has no file whose name ends in `.lam`, `.lc` or `.lambda`.");
  if (wanted.length > MOST_FILES) return { ...opened, faults: [`That is ${wanted.length} files, and this page opens ${MOST_FILES} at most. Choose a smaller folder.`] };
  const client = new Client(engine);
  for (const file of wanted) {
    const path = file.webkitRelativePath || file.name;
    const decoded = await decode(file, client);
    if ("text" in decoded) opened.files.set(path, decoded.text);
    else opened.faults.push(`\`${path}\` ${decoded.fault}.`);
  }
  client.close();
  return opened;
}

// A program as the fragment of a link: `#program=`, then its JSON, deflated, in URL-safe base64.
// A browser never sends a fragment to the server. `#text=` with percent-encoded text is for links made by hand.

import { type Program, programOf, validated } from "./program";

/** A short link can inflate to a thousand times its size. */
const MOST_BYTES = 4 << 20;
/** Firefox takes no longer address. */
const LONGEST_FRAGMENT = 1_000_000;

async function passThrough(bytes: Uint8Array<ArrayBuffer>, stream: GenericTransformStream): Promise<Uint8Array<ArrayBuffer>> {
  const reader = new Blob([bytes]).stream().pipeThrough<Uint8Array<ArrayBuffer>>(stream).getReader();
  const chunks = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    length += next.value.length;
    if (length > MOST_BYTES) throw new Error("too large");
    chunks.push(next.value);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** Undefined if the program is too large for a link. */
export async function toFragment(program: Program): Promise<string | undefined> {
  const json = new TextEncoder().encode(JSON.stringify(program));
  if (json.length >= MOST_BYTES) return undefined;
  const bytes = await passThrough(json, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = `#program=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return fragment.length <= LONGEST_FRAGMENT ? fragment : undefined;
}

/** What a link holds, and a sentence on what could not be read. */
export interface Link {
  program?: Program;
  remark?: string;
}

/** A mail or a chat may break a link's line, or take in the punctuation after it. None of that is base64. */
function bytesOf(packed: string): Uint8Array<ArrayBuffer> {
  const base64 = packed.replace(/%(?!2[BF])[0-9A-F]{2}/gi, "").replace(/[^\w+/%-]/g, "");
  const standard = decodeURIComponent(base64).replaceAll("-", "+").replaceAll("_", "/");
  return Uint8Array.from(atob(standard), (letter) => letter.charCodeAt(0));
}

function ignoredSettings(given: Partial<Program>, program: Program): string {
  const isIgnored = (key: "strategy" | "budget") => (given[key] ?? program[key]) !== program[key];
  const sentences = [];
  if (isIgnored("strategy")) sentences.push("The link's `strategy` is not `by-value`, `by-name` or `normal-order`, so the page uses `by-value`.");
  if (isIgnored("budget")) sentences.push("The link's `budget` is not a number above 0, so the page uses 1.");
  return sentences.join(" ");
}

export async function fromFragment(fragment: string): Promise<Link> {
  const damaged = { remark: "This link holds no program that can be read. Perhaps only a part of it was copied." };
  const [, key, value = ""] = /^#(program|text)=(.*)$/s.exec(fragment) ?? [];
  try {
    if (key === "text") return { program: programOf(decodeURIComponent(value)) };
    const json = await passThrough(bytesOf(value), new DecompressionStream("deflate"));
    const given = JSON.parse(new TextDecoder().decode(json)) as Partial<Program>;
    const program = validated(given);
    return program ? { program, remark: ignoredSettings(given, program) } : damaged;
  } catch {
    return damaged;
  }
}

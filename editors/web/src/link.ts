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

/** Undefined if the fragment is damaged. */
export async function fromFragment(fragment: string): Promise<Program | undefined> {
  const [, key, value = ""] = /^#(program|text)=(.*)$/s.exec(fragment) ?? [];
  try {
    if (key === "text") return programOf(decodeURIComponent(value));
    const bytes = Uint8Array.from(atob(value.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
    return validated(JSON.parse(new TextDecoder().decode(await passThrough(bytes, new DecompressionStream("deflate")))));
  } catch {
    return undefined;
  }
}

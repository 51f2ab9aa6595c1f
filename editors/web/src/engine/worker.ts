// Runs the WebAssembly module off the page's thread. The first message is the module, and the others are requests.

import type { Death, Progress, Reply, Request } from "./protocol";

/** One `settle` goes on for about this long, so that small questions do not cost a message each. */
const SLICE_MILLISECONDS = 30;

/** See `engine/src/lib.rs`. */
interface Exports {
  memory: WebAssembly.Memory;
  start(): void;
  reserve(length: number): number;
  answer(): void;
  buffer_start(): number;
  buffer_length(): number;
}

let engine: Exports;
let nextLine: number | null = null;

function memoryAt(start: number, length: number): Uint8Array {
  // An address past 2 GiB comes out negative.
  return new Uint8Array(engine.memory.buffer, start >>> 0, length);
}

function readBuffer(): string {
  return new TextDecoder().decode(memoryAt(engine.buffer_start(), engine.buffer_length()));
}

/** See `engine/src/lib.rs`. */
function decode(name: number, nameLength: number, bytes: number, length: number, text: number, room: number): number {
  const encoding = new TextDecoder().decode(memoryAt(name, nameLength));
  const write = (fatal: boolean): number => {
    const decoded = new TextDecoder(encoding, { fatal, ignoreBOM: true }).decode(memoryAt(bytes, length));
    return new TextEncoder().encodeInto(decoded, memoryAt(text, room)).written;
  };
  try {
    return write(true);
  } catch {
    return -write(false);
  }
}

/** Half of a surrogate pair is no character to Rust. What replaces it is as long. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

function call({ name, parameters }: Request): unknown {
  const bytes = new TextEncoder().encode(JSON.stringify({ [name]: parameters }, wellFormed));
  memoryAt(engine.reserve(bytes.length), bytes.length).set(bytes);
  engine.answer();
  const reply = JSON.parse(readBuffer()) as { result?: unknown; error?: string };
  if (reply.error !== undefined) throw new Error(reply.error);
  return reply.result;
}

function answer(request: Request): unknown {
  if (request.name !== "open" && request.name !== "settle") return call(request);
  const deadline = performance.now() + SLICE_MILLISECONDS;
  for (;;) {
    const progress = call(request) as Progress;
    nextLine = progress.nextLine;
    if (request.name === "open" || progress.left === 0 || performance.now() > deadline) return progress;
  }
}

function diagnose(error: unknown): Omit<Death, "line"> {
  const message = String(error);
  // Firefox says "too much recursion". The module's own stack lies lowest in its memory, and overflows out of it.
  if (/call stack|recursion|out of bounds/i.test(message)) return { cause: "stack", message };
  if (!(error instanceof WebAssembly.RuntimeError)) return { cause: "fault", message };
  // Only a panic leaves a message. The other way to a trap is an allocation that fails.
  const panic = readBuffer();
  return panic ? { cause: "fault", message: panic } : { cause: "memory", message };
}

function reply(request: Request): Reply {
  try {
    return { result: answer(request) };
  } catch (error) {
    return { death: { ...diagnose(error), line: request.name === "settle" ? nextLine : null } };
  }
}

self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (data instanceof WebAssembly.Module) {
    engine = new WebAssembly.Instance(data, { browser: { decode } }).exports as unknown as Exports;
    engine.start();
  } else {
    self.postMessage(reply(data as Request));
  }
};

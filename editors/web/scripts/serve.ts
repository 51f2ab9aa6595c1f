// A static host for `dist`, on this machine alone.

import { readFile, readdir } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".txt": "text/plain; charset=utf-8",
};

/** Serves the page under `path`, which ends in a slash. Port 0 is any free one. */
export async function serve(port: number, path: string): Promise<{ server: Server; address: string }> {
  const server = createServer(async ({ url = "" }, response) => {
    const wanted = url.split("?")[0];
    const names = await readdir("dist").catch(() => []);
    const name = wanted === path ? "index.html" : names.find((name) => wanted === path + name);
    const body = name && (await readFile(join("dist", name)).catch(() => undefined));
    if (name && body) response.writeHead(200, { "content-type": TYPES[extname(name)] }).end(body);
    else response.writeHead(404).end("Not found. Has `npm run build` been run?");
  });
  await new Promise<void>((listening, failed) => server.on("error", failed).listen(port, "127.0.0.1", listening));
  return { server, address: `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}` };
}

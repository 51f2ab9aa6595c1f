// The two ways in which text leaves the page: the clipboard, and a download.

import { element } from "./dom";

/**
 * False if there is no text after all, or the browser refuses. Call it within the click, before any `await`: Safari
 * allows no later write, but waits for a promise.
 */
export async function copy(text: Promise<string | undefined>): Promise<boolean> {
  const blob = text.then((found) => (found === undefined ? Promise.reject(new Error("no text")) : new Blob([found], { type: "text/plain" })));
  const write = async () => {
    if (typeof ClipboardItem === "undefined") await navigator.clipboard.writeText(await (await blob).text());
    else await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
  };
  const outcomes = await Promise.allSettled([write(), blob]);
  return outcomes.every(({ status }) => status === "fulfilled");
}

export function download(name: string, text: string): void {
  // With a type for text, some browsers add `.txt` to the name.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  window.setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

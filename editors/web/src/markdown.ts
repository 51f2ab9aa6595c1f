// Shows the Markdown of a hover. Only what is listed here becomes an element; a link or a tag is just its text.

import type { Nodes } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { LEAST_SCALE } from "../../vscode/src/loops-view";
import { element } from "./dom";

const TAGS: Partial<Record<Nodes["type"], keyof HTMLElementTagNameMap>> = {
  root: "div",
  paragraph: "p",
  list: "ul",
  listItem: "li",
  strong: "strong",
  emphasis: "em",
  inlineCode: "code",
  code: "pre",
};

function render(node: Nodes): Node | string {
  if (node.type === "image") {
    if (!node.url.startsWith("data:image/svg+xml;")) return node.alt ?? "";
    const image = Object.assign(element("img", ""), { src: node.url, alt: node.alt ?? "" });
    image.addEventListener("load", () => (image.style.minWidth = `${LEAST_SCALE * image.naturalWidth}px`));
    return image;
  }
  if (node.type === "text") return node.value;
  const children = "children" in node ? node.children.map(render) : ["value" in node ? node.value : ""];
  return element(TAGS[node.type] ?? "span", "", ...children);
}

export function markdown(text: string): Node | string {
  return render(fromMarkdown(text));
}

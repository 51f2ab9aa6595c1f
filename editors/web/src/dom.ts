// Text from a program only ever becomes text nodes: nothing in the page parses HTML.

type Tags = HTMLElementTagNameMap;

export function element<Tag extends keyof Tags>(tag: Tag, className: string, ...children: (Node | string)[]): Tags[Tag] {
  const created = document.createElement(tag);
  if (className) created.className = className;
  created.append(...children);
  return created;
}

export function button(className: string, onClick: () => void, ...children: (Node | string)[]): HTMLButtonElement {
  const created = element("button", className, ...children);
  created.type = "button";
  created.addEventListener("click", onClick);
  return created;
}

/** An element of `index.html`. */
export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as Found;
}

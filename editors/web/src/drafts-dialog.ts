// The list of drafts, to go back to one or to delete it.

import { codeOf } from "../../vscode/src/indent";
import { button, byId, element } from "./dom";
import * as drafts from "./drafts";

export interface DraftsHost {
  /** The id of the draft in the editor. */
  current(): string | undefined;
  open(id: string): void;
  deleted(): void;
}

/** The last line of code tells drafts apart best, since many start as the same example. */
function excerpt(text: string): string {
  const end = codeOf(text).trimEnd().length || text.trimEnd().length;
  return text.slice(text.lastIndexOf("\n", end - 1) + 1, end).trim().slice(0, 80) || "(empty)";
}

function row({ program: { name, files }, draft, time }: drafts.Draft, host: DraftsHost): HTMLElement {
  const others = Object.keys(files).length - 1;
  const title = others > 0 ? `${name} and ${others} more` : name;
  const when = new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const isCurrent = draft === host.current();
  const open = () => {
    byId<HTMLDialogElement>("drafts").close();
    if (!isCurrent) host.open(draft);
  };
  const remove = () => {
    if (!confirm(`Delete the draft of ${title} from ${when}? This cannot be undone.`)) return;
    drafts.remove(draft);
    host.deleted();
    showDrafts(host);
    byId("close-drafts").focus();
  };
  const opener = button("draft", open, element("code", "", excerpt(files[name] ?? "")), element("small", "", `${title}, ${when}`));
  return element("li", "", opener, isCurrent ? element("small", "", "in the editor") : button("", remove, "Delete"));
}

export function showDrafts(host: DraftsHost): void {
  const rows = drafts.all().map((draft) => row(draft, host));
  byId("draft-list").replaceChildren(...rows);
  byId("no-drafts").hidden = rows.length > 0;
  const dialog = byId<HTMLDialogElement>("drafts");
  if (!dialog.open) dialog.showModal();
}

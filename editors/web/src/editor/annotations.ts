// Colours, and the verdicts and values that stand in the lines. Until new ones come, the old ones move with the text.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import { button, element } from "../dom";
import type { Annotations } from "../engine/protocol";
import type { Host } from "./host";
import { offsetOf, spanOf } from "./places";

type Hint = Annotations["hints"][number];

/**
 * The style sheet draws each label from its attribute. When typing joins two lines, Chromium copies what is at the end
 * of the second, and the editor would take the text of a copied hint for part of the program.
 */
class HintWidget extends WidgetType {
  constructor(private readonly hint: Hint, private readonly host: Host) {
    super();
  }

  override eq({ hint }: HintWidget): boolean {
    return hint.label === this.hint.label && hint.tooltip === this.hint.tooltip && hint.hasSteps === this.hint.hasSteps;
  }

  toDOM(view: EditorView): HTMLElement {
    const hints = element("span", "hints");
    // A click must not take the focus, since the hint is drawn anew and the focus would go with it.
    hints.addEventListener("mousedown", (event) => event.preventDefault());
    const add = (className: string, label: string, title: string, tab: "why" | "steps") => {
      const open = () => {
        view.dispatch({ selection: { anchor: view.posAtDOM(hints) } });
        this.host.openTab(tab);
      };
      // The keyboard gets there by the panel, and need not tab through every line.
      hints.append(Object.assign(button(className, open), { title, tabIndex: -1, ariaLabel: label }));
    };
    add(`hint ${this.hint.verdict}`, this.hint.label, this.hint.tooltip.replaceAll("`", ""), "why");
    if (this.hint.hasSteps) add("lens", "steps", "Show the reduction step by step", "steps");
    return hints;
  }
}

const replace = StateEffect.define<DecorationSet>();

export const annotations = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function annotate(view: EditorView, { colours, hints }: Annotations, host: Host): void {
  const text = view.state.doc;
  const decorations = [];
  for (const colour of colours) {
    const { from, to } = spanOf(text, colour.range);
    if (from < to) decorations.push(Decoration.mark({ class: `is-${colour.class}${colour.defines ? " defines" : ""}` }).range(from, to));
  }
  for (const hint of hints) {
    decorations.push(Decoration.widget({ widget: new HintWidget(hint, host), side: 1 }).range(offsetOf(text, hint.at)));
  }
  view.dispatch({ effects: replace.of(Decoration.set(decorations, true)) });
}

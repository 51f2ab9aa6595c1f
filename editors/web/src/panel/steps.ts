// Joins the view of steps to the engine.

import { type Export, NOT_READY } from "../../../vscode/src/export-bar";
import type { Choice, Steps } from "../../../vscode/src/steps-answer";
import { StepsView } from "../../../vscode/src/steps-view";
import { byId } from "../dom";
import type { Host } from "../editor/host";
import type { Place } from "../engine/protocol";
import { deliver } from "./export";

export class StepsTab {
  readonly view = new StepsView(byId("steps-view"), { ask: (choice) => this.ask(choice), export: (wanted, choice) => this.export(wanted, choice) });
  private at: Place = [0, 0];
  private title: string | undefined;

  constructor(private readonly host: Host) {}

  /** Another term on the same line is taken for an edit, so the reader's choices stay. */
  show(steps: Steps | null, at: Place): void {
    if (at[0] !== this.at[0] && steps?.title !== this.title) this.view.reset();
    this.at = at;
    this.title = steps?.title;
    this.view.show(steps);
  }

  private async ask(choice: Choice): Promise<Steps | null> {
    return (await this.host.ask("steps", { ...choice, at: this.at })) ?? null;
  }

  private async export(wanted: Export, choice: Choice): Promise<string> {
    const answer = this.host.ask("exportSteps", { ...choice, at: this.at, format: wanted.format.id });
    const outcome = await deliver(wanted, answer.then((found) => found?.export || undefined), "steps");
    return outcome ?? (await answer)?.exportError ?? NOT_READY;
  }
}

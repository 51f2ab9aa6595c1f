// Takes each version of the program through the engine, and says what to show on the way.

import { Client } from "./client";
import { covers, findTooDeep, type Item, withoutTooDeep, withWarnings } from "./left-out";
import type { Annotations, Ask, Death, Opening, Place, Range, Report, Request } from "./protocol";

/** Most analyses end within this time, and then the marks change once and do not flicker. */
const FIRST_REPORT_MILLISECONDS = 100;
const LATER_REPORTS_MILLISECONDS = 300;
/** For one version of the text. */
const MOST_DEATHS = 8;

export interface Findings {
  report: Report | undefined;
  annotations: Annotations | undefined;
  /** How many questions are still open. */
  left: number;
}

export interface Listener {
  /** The part of the text that is on the screen. */
  visible(): Range;
  show(findings: Findings): void;
  /** With `isFinal`, nothing more comes until the next edit. */
  died(deaths: Death[], isFinal: boolean): void;
}

/** What is known of one version of the text. */
interface Version {
  given: Omit<Opening, "skippedLines">;
  opening: Opening;
  /** The items of the file in the editor that `opening` has stand-ins for. */
  tooDeep: Item[];
  deaths: Death[];
  /** The requests that killed a worker, as JSON. To repeat one would kill the next. */
  fatal: Set<string>;
  /** No request is sent: it is given up, or the cause of a death is being sought. */
  isHalted: boolean;
}

export class Analysis {
  private readonly client: Client;
  private version: Version | undefined;
  private run = 0;
  /** The code of the items that no worker can read, so that the next edit need not find them again. */
  private tooDeep = new Set<string>();

  constructor(private readonly module: WebAssembly.Module, private readonly listener: Listener) {
    this.client = new Client(module, (death, request) => void this.recover(death, request));
  }

  /** Cancels all work on the text before. */
  start(opening: Omit<Opening, "skippedLines">): void {
    const { files, items } = withoutTooDeep(opening.files, this.tooDeep);
    this.tooDeep = new Set(items.map(({ code }) => code));
    const deaths = items.map(({ file, first }): Death => ({ cause: "stack", message: "", line: first, file: file === opening.name ? undefined : file }));
    const tooDeep = items.filter(({ file }) => file === opening.name);
    this.version = { given: opening, opening: { ...opening, files, skippedLines: [] }, tooDeep, deaths, fatal: new Set(), isHalted: false };
    if (deaths.length > 0) this.listener.died(deaths, false);
    void this.analyse(this.version);
  }

  readonly ask: Ask = async (name, parameters) => {
    const request = { name, parameters };
    const { version } = this;
    if (!version || version.isHalted || (version.fatal.size > 0 && version.fatal.has(JSON.stringify(request)))) return undefined;
    const at = (parameters as { at?: Place } | null)?.at;
    if (at && covers(version.tooDeep, at[0])) return undefined;
    return (await this.client.send(request)) as never;
  };

  private async analyse({ opening }: Version): Promise<void> {
    const run = ++this.run;
    const show = (findings: Findings) => run === this.run && this.listener.show(findings);
    this.client.cancel();
    let progress = await this.ask("open", opening);
    let timer: number | undefined;
    let reportedAt = -Infinity;
    while (progress && progress.left > 0) {
      if (performance.now() - reportedAt > LATER_REPORTS_MILLISECONDS) {
        const findings = await this.findings(run, progress.left);
        clearTimeout(timer);
        timer = window.setTimeout(() => show(findings), timer === undefined ? FIRST_REPORT_MILLISECONDS : 0);
        reportedAt = performance.now();
      }
      progress = run === this.run ? await this.ask("settle", null) : undefined;
    }
    if (!progress) return;
    const findings = await this.findings(run, 0);
    clearTimeout(timer);
    show(findings);
    if (run === this.run) await this.ask("settleImported", null);
  }

  private async findings(run: number, left: number): Promise<Findings> {
    const report = await this.ask("report", null);
    const annotations = run === this.run ? await this.ask("annotations", { range: this.listener.visible() }) : undefined;
    const { tooDeep = [], deaths = [] } = this.version ?? {};
    const leftOut = deaths.flatMap(({ line, file }) => (line === null || file !== undefined ? [] : [line]));
    return { report: report && withWarnings(report, tooDeep, leftOut), annotations, left };
  }

  /** A new worker goes through the same text, and leaves out what the last one died of. */
  private async recover(death: Death, request: Request): Promise<void> {
    const version = this.version;
    if (!version) return;
    this.run++;
    if (death.cause === "stack" && death.line === null) {
      version.isHalted = true;
      const found = await findTooDeep(this.module, version.opening, () => version === this.version);
      const isNews = found.some((code) => !this.tooDeep.has(code));
      for (const code of found) this.tooDeep.add(code);
      if (version !== this.version) return;
      if (isNews) return this.start(version.given);
    }
    version.deaths.push(death);
    if (death.line === null) version.fatal.add(JSON.stringify(request));
    else version.opening.skippedLines.push(death.line);
    version.isHalted = request.name === "open" || request.name === "report" || version.deaths.length >= MOST_DEATHS;
    this.listener.died(version.deaths, version.isHalted);
    if (!version.isHalted) void this.analyse(version);
  }
}

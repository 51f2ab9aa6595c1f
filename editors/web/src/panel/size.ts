// The panel's share of the page. Its edge can be dragged or moved with the arrow keys, and a button makes it large.

import { byId } from "../dom";

const [LEAST_PERCENT, MOST_PERCENT] = [20, 80];
const KEY_PERCENT = 5;

export function connectPanelSize(): void {
  const [main, edge, toggle] = [byId("main"), byId("edge"), byId("enlarge")];
  const resize = (percent: number) => {
    const share = Math.round(Math.max(LEAST_PERCENT, Math.min(percent, MOST_PERCENT)));
    main.style.setProperty("--panel", `${share}%`);
    edge.ariaValueNow = String(share);
    toggle.ariaPressed = String(share === MOST_PERCENT);
  };
  edge.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    edge.setPointerCapture(event.pointerId);
  });
  edge.addEventListener("pointermove", ({ pointerId, clientX }) => {
    if (edge.hasPointerCapture(pointerId)) resize(100 - (100 * clientX) / main.clientWidth);
  });
  edge.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: KEY_PERCENT, ArrowRight: -KEY_PERCENT }[key];
    if (step) resize(Number(edge.ariaValueNow) + step);
  });
  const usual = Number(edge.ariaValueNow);
  toggle.addEventListener("click", () => {
    if (toggle.ariaPressed !== "true") return resize(MOST_PERCENT);
    resize(usual);
    // A phone has a usual share of its own.
    main.style.removeProperty("--panel");
  });
}

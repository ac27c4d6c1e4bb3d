// xterm.js, with the parts of a DEC terminal that it lacks: lights, 132 columns, a light background.

import { Terminal } from "./xterm/xterm.mjs";

const FONT = '"DejaVu Sans Mono", Menlo, Consolas, "Liberation Mono", monospace';
const DARK = { background: "#0f0e0c", foreground: "#dcd6c6", cursor: "#e9b949", selectionBackground: "#e9b94955" };
const LIGHT = { ...DARK, background: DARK.foreground, foreground: DARK.background };
const WIDE_MODE = 3;
const LIGHT_MODE = 5;

// xterm.js has no setting for the nonce that its style elements need.
const nonce = document.querySelector("link[nonce]").nonce;
const createElement = document.createElement.bind(document);
document.createElement = (tag) => Object.assign(createElement(tag), tag === "style" && { nonce });

// Fills the width of `box`, as far as leaves `margin` pixels of the window's height.
export function openScreen(box, { margin, onLight = () => {}, ...options }) {
  const screen = new Terminal({ cols: 80, rows: 24, scrollback: 0, fontFamily: FONT, theme: DARK, ...options });
  screen.open(box);

  screen.parser.registerCsiHandler({ final: "q" }, (lights) => {
    (lights.length ? lights : [0]).forEach(onLight);
    return true;
  });
  for (const [final, on] of [["h", true], ["l", false]]) {
    screen.parser.registerCsiHandler({ prefix: "?", final }, (modes) => {
      if (modes.includes(WIDE_MODE)) screen.resize(on ? 132 : 80, screen.rows);
      if (modes.includes(LIGHT_MODE)) screen.options.theme = on ? LIGHT : DARK;
      return false;
    });
  }

  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `100px ${FONT}` });
  const { width, fontBoundingBoxAscent, fontBoundingBoxDescent } = ruler.measureText("M");
  const fit = () => {
    if (!box.clientWidth) return;
    const across = box.clientWidth / screen.cols / width;
    const down = Math.max(innerHeight - margin, 320) / screen.rows / (fontBoundingBoxAscent + fontBoundingBoxDescent);
    screen.options.fontSize = Math.max(4, Math.floor(100 * Math.min(across, down)));
  };
  const fitSoon = () => requestAnimationFrame(fit);
  new ResizeObserver(fitSoon).observe(box);
  addEventListener("resize", fitSoon);
  screen.onResize(fitSoon);
  fit();
  return screen;
}

// In turn with what has been written, which reset() is not.
export function switchOn(screen) {
  screen.write("\x1bc\x1b[?5l\x1b[q");
}

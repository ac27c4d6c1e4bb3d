// The LK201's top row, editing keypad and numeric keypad, and what each key sends.

import { make } from "./dom.js";

const SS3 = "\x1bO";
const tilde = (label, number) => ({ label, sends: `\x1b[${number}~` });
const arrow = (label, name, final) => ({ label, name, sends: `\x1b[${final}` });
const pf = (number) => ({ label: `PF${number}`, sends: SS3 + "PQRS"[number - 1] });
// `applied` is what it sends while the keypad is in application mode.
const pad = (label, final, code, sends = label) => ({ label, name: `Keypad ${label}`, sends, applied: SS3 + final, code });
const digit = (number) => pad(String(number), "pqrstuvwxy"[number], `Numpad${number}`);
const GAP = null;

const FUNCTION_KEYS = [
  [{ label: "Hold Screen" }, { label: "Ctrl" }, { label: "Tab", sends: "\t" }, { label: "Return", sends: "\r" }],
  [tilde("F6", 17), tilde("F7", 18), tilde("F8", 19), tilde("F9", 20), tilde("F10", 21)],
  [tilde("F11", 23), tilde("F12", 24), tilde("F13", 25), tilde("F14", 26)],
];

const PADS = [
  [tilde("Help", 28), { ...tilde("Do", 29), shape: "wide" }],
  [tilde("F17", 31), tilde("F18", 32), tilde("F19", 33), tilde("F20", 34)],
  [
    tilde("Find", 1), tilde("Insert Here", 2), tilde("Remove", 3),
    tilde("Select", 4), tilde("Prev Screen", 5), tilde("Next Screen", 6),
    GAP, arrow("↑", "Up", "A"), GAP,
    arrow("←", "Left", "D"), arrow("↓", "Down", "B"), arrow("→", "Right", "C"),
  ],
  [
    { ...pf(1), shape: "gold" }, pf(2), pf(3), pf(4),
    digit(7), digit(8), digit(9), pad("-", "m", "NumpadSubtract"),
    digit(4), digit(5), digit(6), pad(",", "l", "NumpadAdd"),
    digit(1), digit(2), digit(3), { ...pad("Enter", "M", "NumpadEnter", "\r"), shape: "tall" },
    { ...digit(0), shape: "wide" }, pad(".", "n", "NumpadDecimal"),
  ],
];

// The key that a PC's keypad has in the same place.
export const keypadKey = (code) => PADS.flat().find((key) => code && key?.code === code);

// Gives the buttons by their names.
export function drawKeyboard(functionKeys, pads, press) {
  const buttons = new Map();
  const draw = (key) => {
    if (key === GAP) return make("span", {});
    const name = key.name ?? key.label;
    const button = make("button", {
      className: `key ${key.shape ?? ""} ${key.label.length === 1 ? "single" : ""}`,
      ariaLabel: name,
      // The terminal keeps the focus.
      onmousedown: (event) => event.preventDefault(),
      onclick: () => press(key),
    }, key.label);
    buttons.set(name, button);
    return button;
  };
  const group = (keys) => make("div", { className: "keys" }, ...keys.map(draw));
  functionKeys.append(...FUNCTION_KEYS.map(group));
  pads.append(...PADS.map(group));
  return buttons;
}

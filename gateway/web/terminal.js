// The terminal page: one more line to the gateway, which signs in on its screen as any other does.

import { byId, make, openSocket } from "./dom.js";
import { drawKeyboard, keypadKey } from "./keyboard.js";
import { openScreen, switchOn } from "./screen.js";

const XON = "\x11";
const XOFF = "\x13";
const PIECE = 4096;
const LIGHTS = ["On Line", "Hold", "L1", "L2", "L3", "L4"];

let screen, socket, buttons, audio;
const lights = new Map(LIGHTS.map((name) => [name, make("span", { role: "img" }, name)]));
const isLit = (name) => lights.get(name).classList.contains("lit");
const isControlDown = () => buttons.get("Ctrl").ariaPressed === "true";

// The session begins when the page is first shown, and goes on behind the other pages.
export function showTerminal() {
  if (!screen) setUp();
  screen.focus();
}

function setUp() {
  byId("lights").append(...lights.values());
  LIGHTS.forEach((name) => light(name, false));
  buttons = drawKeyboard(byId("function-keys"), byId("pads"), press);
  screen = openScreen(byId("screen"), { margin: 230, onLight: loadLight, cursorBlink: true });
  screen.onData(type);
  screen.onBell(ring);
  screen.attachCustomKeyEventHandler(isOrdinaryKey);
  byId("connect").onclick = connect;
  connect();
}

function connect() {
  byId("offline").hidden = true;
  switchOn(screen);
  screen.write("", () => screen.resize(80, 24));
  socket = Object.assign(openSocket("terminal"), {
    onopen: () => light("On Line", true),
    onmessage: ({ data }) => screen.write(new Uint8Array(data)),
    onclose: () => {
      LIGHTS.forEach((name) => light(name, false));
      byId("offline").hidden = false;
    },
  });
  screen.focus();
}

function light(name, on) {
  const lamp = lights.get(name);
  lamp?.classList.toggle("lit", on);
  lamp?.setAttribute("aria-label", `${name} ${on ? "on" : "off"}`);
}

function loadLight(number) {
  if (number === 0) [1, 2, 3, 4].forEach((each) => light(`L${each}`, false));
  else light(`L${number}`, true);
}

function press(key) {
  if (key.label === "Ctrl") buttons.get("Ctrl").ariaPressed = String(!isControlDown());
  else if (key.label === "Hold Screen") send(isLit("Hold") ? XON : XOFF);
  else type((screen.modes.applicationKeypadMode && key.applied) || key.sends);
  screen.focus();
}

// The Ctrl button is for the keys that a browser keeps to itself, such as Ctrl-W.
function type(text) {
  const isControl = isControlDown() && /^[@-_a-z ]$/.test(text);
  buttons.get("Ctrl").ariaPressed = "false";
  send(isControl ? String.fromCharCode(text.charCodeAt(0) & 0x1f) : text);
}

function send(text) {
  if (socket.readyState !== WebSocket.OPEN) return;
  if (text === XON || text === XOFF) light("Hold", text === XOFF);
  const bytes = new TextEncoder().encode(text);
  for (let at = 0; at < bytes.length; at += PIECE) socket.send(bytes.subarray(at, at + PIECE));
}

// xterm.js knows the keypad's mode, but sends digits in both.
function isOrdinaryKey(event) {
  const key = screen.modes.applicationKeypadMode && keypadKey(event.code);
  const leaves = event.ctrlKey && event.key === "Home";
  if (!key && !leaves) return true;
  event.preventDefault();
  if (leaves) document.querySelector("nav a").focus();
  else if (event.type === "keydown") press(key);
  return false;
}

function ring() {
  const monitor = byId("screen").parentElement;
  if (monitor.getAnimations().length) return;
  monitor.animate({ borderColor: ["#e9b949", getComputedStyle(monitor).borderColor] }, 250);
  // A browser allows no sound before the first key or click.
  if (!navigator.userActivation?.hasBeenActive) return;
  audio ??= new AudioContext();
  const tone = new OscillatorNode(audio, { frequency: 800 });
  tone.connect(new GainNode(audio, { gain: 0.06 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.1);
}

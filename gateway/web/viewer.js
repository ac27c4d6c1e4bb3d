// The window in which a session is watched or a recording is played. It sends no keys.

import { byId, clock } from "./dom.js";
import { openScreen, switchOn } from "./screen.js";

const LONGEST_PAUSE = 2;

const dialog = byId("viewer");
let screen, timer;
let view = 0;
// A recording's frames, of which `shown` are on the screen. Null while watching.
let frames = null;
let shown = 0;
let isPlaying = false;

// `ask` is given this view's number, which the frames for it will bear.
export function openViewer({ title, note, isReplay, ask, onClose }) {
  view += 1;
  [frames, shown] = [isReplay ? [] : null, 0];
  byId("viewer-title").textContent = title;
  byId("viewer-note").textContent = note;
  byId("player").hidden = !isReplay;
  dialog.onclose = () => {
    if (dialog.open) return;
    frames = null;
    setPlaying(false);
    onClose();
  };
  dialog.showModal();
  screen ??= openScreen(byId("viewer-screen"), { margin: 240, disableStdin: true, cursorInactiveStyle: "block" });
  switchOn(screen);
  setPlaying(isReplay);
  ask(view);
}

export const closeViewer = () => dialog.close();

export function takeFrames(news) {
  if (news.view !== view || !dialog.open) return;
  if (!frames) return news.frames.forEach(paint);
  const wasWaiting = shown === frames.length;
  frames.push(...news.frames);
  if (wasWaiting && shown < frames.length) setPlaying(true);
  else showControls();
}

export function takeEnd(news) {
  const note = news.text ?? (frames ? null : "The session has ended.");
  if (news.view === view && note) byId("viewer-note").textContent = note;
}

let size = "";
function paint(frame) {
  if (size !== String(frame.size)) screen.write("", () => screen.resize(...frame.size));
  size = String(frame.size);
  screen.write(frame.output);
}

// Each frame builds on the one before, so going back means starting again.
function seek(count) {
  if (count < shown) switchOn(screen);
  frames.slice(count < shown ? 0 : shown, count).forEach(paint);
  shown = count;
}

function setPlaying(on) {
  clearTimeout(timer);
  isPlaying = on && shown < frames.length;
  if (isPlaying) {
    const pause = shown ? Math.min(frames[shown].seconds - frames[shown - 1].seconds, LONGEST_PAUSE) : 0;
    timer = setTimeout(() => {
      seek(shown + 1);
      setPlaying(true);
    }, (1000 * pause) / byId("speed").value);
  }
  if (frames) showControls();
}

function showControls() {
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  Object.assign(byId("position"), { max: frames.length, value: shown });
  byId("clock").textContent = [shown, frames.length].map((count) => clock(frames[count - 1]?.seconds ?? 0)).join(" / ");
}

byId("viewer-close").onclick = closeViewer;
byId("play").onclick = () => {
  if (shown === frames.length) seek(0);
  setPlaying(!isPlaying);
};
byId("position").oninput = ({ target }) => {
  seek(target.valueAsNumber);
  setPlaying(false);
};

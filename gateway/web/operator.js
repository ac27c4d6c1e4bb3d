// The operator's pages: sessions, lines and recordings, all over one socket.

import { byId, clock, fillTable, make, openSocket } from "./dom.js";
import { closeViewer, openViewer, takeEnd, takeFrames } from "./viewer.js";

const NOTICE_TIME = 5000;
const RETRY_TIME = 2000;

export const needsSignIn = () => document.body.dataset.access !== "open" && !isIn;

let socket = null;
let isIn = false;
let noticeTimer;
const order = (what, details) => isIn && socket.send(JSON.stringify({ do: what, ...details }));
const announceChange = () => dispatchEvent(new Event("operatorchange"));

export function showOperatorPage(page) {
  if (!socket) connect(null);
  if (page === "recordings") listRecordings();
}

function connect(credentials) {
  let refusal = "The gateway does not answer.";
  const handlers = {
    overview: showOverview,
    recordings: showRecordings,
    frames: takeFrames,
    end: takeEnd,
    done: ({ text }) => notify(text, "done"),
    fault: ({ text }) => notify(text, "fault"),
    refused: ({ text }) => (refusal = text),
  };
  socket = Object.assign(openSocket("operator"), {
    onopen: () => credentials && socket.send(JSON.stringify(credentials)),
    onmessage: ({ data }) => {
      const news = JSON.parse(data);
      handlers[news.is](news);
    },
    onclose: () => {
      leave(refusal);
      if (credentials) return;
      notify(refusal, "fault");
      setTimeout(announceChange, RETRY_TIME);
    },
  });
}

function leave(why) {
  Object.assign(socket, { onmessage: null, onclose: null }).close();
  [socket, isIn] = [null, false];
  closeViewer();
  byId("confirm").close();
  document.querySelectorAll("tbody").forEach((rows) => rows.replaceChildren());
  byId("session-count").textContent = byId("recording-count").textContent = "";
  byId("account").hidden = true;
  byId("refusal").textContent = why;
  byId("sign-in").querySelector("button").disabled = false;
  if (needsSignIn()) announceChange();
}

function notify(text, className) {
  Object.assign(byId("notice"), { textContent: text, className });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").textContent = ""), NOTICE_TIME);
}

const cell = (...children) => make("td", {}, ...children);
const quiet = (text) => make("span", { className: "quiet" }, text);
const code = (text) => make("td", { className: "code" }, text);
const number = (value) => make("td", { className: "number" }, value.toLocaleString());
const badge = (text) => make("span", { className: "badge" }, text);
const button = (text, onclick, properties) => make("button", { onclick, ...properties }, text);
const actions = (...buttons) => make("td", { className: "actions" }, ...buttons);
const DATE = { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" };
const date = (time, more) => new Date(time).toLocaleString(undefined, { ...DATE, ...more });

function bytes(count) {
  const power = Math.min(4, Math.floor(Math.log10(count || 1) / 3));
  return number(`${(count / 1000 ** power).toFixed(power ? 1 : 0)} ${["B", "kB", "MB", "GB", "TB"][power]}`);
}

function showOverview({ operator, open, matching, sessions, lines, servers }) {
  if (!isIn) {
    isIn = true;
    byId("operator").textContent = operator;
    byId("account").hidden = !operator;
    filterSessions();
    announceChange();
  }
  byId("session-count").textContent = [
    `${open.toLocaleString()} open`,
    matching < open && `${matching.toLocaleString()} matching`,
    sessions.length < matching && `the first ${sessions.length} shown`,
  ].filter(Boolean).join(", ");
  fillTable(byId("session-rows"), sessions, sessionCells);
  fillTable(byId("line-rows"), lines, lineCells);
  byId("servers").hidden = servers.length === 0;
  fillTable(byId("server-rows"), servers, ([application, it]) => [
    cell(application), cell(it.server), ...[it.active, it.free, it.waiting, it.calls, it.failures].map(number),
  ]);
}

function sessionCells({ session, user, identity, line, peer, terminal, started, waiting, watched, recorded }) {
  const disabled = identity === "signing_in";
  const standing = disabled ? "signing in" : { guest: "guest", unchecked: user ? "unchecked" : "no sign-in" }[identity];
  const whose = `session ${session}${user ? `, ${user}` : ""}`;
  return [
    number(String(session)),
    cell(make("bdi", {}, user ?? ""), " ", quiet(standing ?? "")),
    cell(line),
    code(peer),
    cell(terminal ?? ""),
    cell(date(started)),
    cell(...[waiting && `waiting since ${date(waiting)}`, watched && "watched", recorded && "recorded"].filter(Boolean).map(badge)),
    actions(
      button("Watch", () => view("watch", { session }, `Watching ${whose}`, "Read-only. The user has been told."), {
        disabled: disabled || Boolean(waiting),
      }),
      button(recorded ? "Stop recording" : "Record", () => order("record", { session, on: !recorded }), { disabled }),
      button("Disconnect", () => confirmDisconnect(session, whose)),
    ),
  ];
}

function lineCells({ line, address, terminals, connections, received, sent, held, held_seconds, damaged, failures }) {
  const isWaiting = terminals === 0 && ["serial", "dial"].includes(line);
  return [
    cell(line), code(address), number(terminals), number(connections), bytes(received), bytes(sent),
    number(clock(held_seconds)), number(damaged + failures),
    cell(held ? badge(`${held} held by XOFF`) : quiet(isWaiting ? "no terminal" : "")),
  ];
}

function showRecordings({ recordings, more }) {
  const none = byId("recording-filter").value ? "None match." : "None yet. Press Record beside a session.";
  byId("recording-count").textContent = more ? `The newest ${recordings.length}` : recordings.length ? "Newest first" : none;
  fillTable(byId("recording-rows"), recordings, ({ name, title, started, bytes: size }) => [
    cell(started ? date(1000 * started, { year: "numeric" }) : ""),
    cell(make("bdi", {}, title ?? "")),
    code(name),
    bytes(size),
    actions(button("Replay", () => view("replay", { name }, title ?? name, "Long pauses are cut short."))),
  ]);
}

function view(what, details, title, note) {
  const ask = (view) => order(what, { view, ...details });
  openViewer({ title, note, isReplay: what === "replay", ask, onClose: () => order("close_view") });
}

function confirmDisconnect(session, whose) {
  const dialog = byId("confirm");
  byId("question").textContent = `Disconnect ${whose}?`;
  dialog.returnValue = "";
  dialog.onclose = () => dialog.returnValue === "yes" && order("disconnect", { session });
  dialog.showModal();
}

const filterSessions = () => order("filter", { text: byId("session-filter").value });
const listRecordings = () => order("list_recordings", { filter: byId("recording-filter").value });
byId("session-filter").oninput = filterSessions;
byId("recording-filter").oninput = listRecordings;
byId("sign-out").onclick = () => leave("");

byId("sign-in").onsubmit = (event) => {
  event.preventDefault();
  const { user, password } = event.target.elements;
  event.target.querySelector("button").disabled = true;
  byId("refusal").textContent = "";
  connect({ user: user.value, password: password.value });
  password.value = "";
};

byId("broadcast").onsubmit = (event) => {
  event.preventDefault();
  const { text, user, bell } = event.target.elements;
  order("broadcast", { text: text.value, bell: bell.checked, user: user.value.trim() || null });
  if (isIn) text.value = "";
};

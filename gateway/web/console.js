// Shows the page that the address names.

import { byId } from "./dom.js";
import { needsSignIn, showOperatorPage } from "./operator.js";
import { showTerminal } from "./terminal.js";

const links = [...document.querySelectorAll("nav a")];

function showPage() {
  const chosen = links.find((link) => link.hash === location.hash) ?? links[0];
  links.forEach((link) => (link.ariaCurrent = link === chosen ? "page" : null));
  const wanted = chosen.hash.slice(1);
  const page = wanted !== "terminal" && needsSignIn() ? "sign-in" : wanted;
  document.querySelectorAll("main > section").forEach((section) => (section.hidden = section.id !== `page-${page}`));
  document.title = `${chosen.textContent} · Goldkey`;
  if (page === "terminal") showTerminal();
  else if (page === "sign-in") byId("sign-in").elements.user.focus();
  else showOperatorPage(page);
}

addEventListener("hashchange", showPage);
addEventListener("operatorchange", showPage);
showPage();


// The live view. The page holds the settings; the server answers with whole sections.
const settings = new Map();
const tab = crypto.randomUUID();
const byId = (id) => document.getElementById(id);
let latest = 0, pause;

function complain(text) {
  byId("error").hidden = !text;
  byId("error").textContent = text ?? "";
}

// The box that has the focus, or else the first thing in sight, stays where it is on the screen.
function keepingPlace(change) {
  const focused = document.activeElement.closest("#tree [data-name]");
  const name = focused?.dataset.name;
  const namesakes = () => [...document.querySelectorAll("#tree [data-name]")].filter((e) => e.dataset.name === name);
  const rank = namesakes().indexOf(focused);
  const inSight = (element) => element && element.getBoundingClientRect().bottom > byId("panel").offsetHeight
    && element.getBoundingClientRect().top < innerHeight;
  const section = [...document.querySelectorAll("section")].find(inSight);
  const followsBox = inSight(focused);
  const top = (followsBox ? focused : section)?.getBoundingClientRect().top;
  const opened = [...document.querySelectorAll("details[open]")].map((details) => details.id);
  const atTheTop = scrollY === 0;
  change();
  for (const id of opened) byId(id)?.setAttribute("open", "");
  const again = namesakes()[rank] ?? namesakes()[0];
  again?.focus({ preventScroll: true });
  const anchor = followsBox ? again : section;
  if (anchor && !atTheTop) scrollBy(0, anchor.getBoundingClientRect().top - top);
}

function show(parts) {
  for (const [id, html] of Object.entries(parts)) {
    byId(id).innerHTML = html;
    byId(id).classList.remove("stale");
  }
  for (const box of document.querySelectorAll('#tree [data-name]:not([data-name=""])')) {
    box.setAttribute("tabindex", 0);
    box.setAttribute("role", "button");
    box.setAttribute("aria-pressed", settings.has(box.dataset.name));
  }
}

async function ask(whole = false) {
  const own = ++latest;
  clearTimeout(pause);
  let answer;
  try {
    const body = JSON.stringify({ settings: [...settings], tab, number: own, whole });
    answer = await (await fetch(`answer${location.search}`, { method: "POST", body })).json();
  } catch {
    answer = { error: "The server does not answer. Is faulttree view still running?" };
  }
  if (own !== latest) return;
  keepingPlace(() => {
    complain(answer.error);
    if (!answer.parts) return;
    for (const section of document.querySelectorAll("section")) section.classList.add("stale");
    show(answer.parts);
  });
  if (answer.parts && !whole) pause = setTimeout(ask, 300, true);
  document.body.dataset.answered = answer.parts && !whole ? "glance" : "whole";
}

function changed() {
  byId("chips").replaceChildren(...[...settings].map(([name, value]) => {
    const chip = document.createElement("button");
    Object.assign(chip, { type: "button", textContent: `${name}=${value} ✕`, title: "Undo" });
    chip.addEventListener("click", () => {
      settings.delete(name);
      changed();
    });
    return chip;
  }));
  delete document.body.dataset.answered;
  ask();
}

whenChosen('#tree [role="button"]', (box, event) => {
  if (event.target.matches(".item[data-page] .link")) return;
  box.focus({ preventScroll: true });
  if (!settings.delete(box.dataset.name)) {
    const isSwitchedOn = box.matches(".down") && box.querySelector('[data-symbol="house"]');
    settings.set(box.dataset.name, isSwitchedOn ? "working" : "failed");
  }
  changed();
});

byId("change").addEventListener("submit", (event) => {
  event.preventDefault();
  const given = new FormData(event.target);
  settings.set(given.get("name").trim(), given.get("value").trim());
  changed();
});

byId("clear").addEventListener("click", () => {
  settings.clear();
  changed();
});

document.documentElement.style.overflowAnchor = "none";
// The server speaks once on connecting, and then whenever a file is saved.
new EventSource(`changes${location.search}`).addEventListener("message", changed);

// The driver's page: the next stop with its buttons, over the route as the server listed it.
const LINK = location.pathname.replace(/\/$/, "");
const ASK_EVERY = 10e3; // ms
const SECOND_TAP = 600; // ms, within which a tap is taken for a slip and not for the next stop
const WORDS = { arrived: "Arrived", done: "Done", failed: "Failed", cancelled: "Cancelled" };

const served = JSON.parse($("whole").dataset.state);
const outbox = new Outbox(served.outbox);
const proofs = new Proofs(complain);
let signal = "unknown"; // or "good", "none", "busy" or "withdrawn"
let chosen = null; // an order whose stop he makes out of turn
let current = []; // the orders that the buttons are for
let isResting = false;
let drawn = "";

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function complain(text) {
  Object.assign($("trouble"), { textContent: text, hidden: !text });
}

const isAhead = (order) => ["open", "arrived"].includes(order.state);

function calls() {
  const stops = outbox.waiting.reduce((so, { event }) => applied(so, event), outbox.state.stops);
  const byId = new Map(stops.map((stop) => [stop.id, stop]));
  return [...document.querySelectorAll("#route [data-orders]")].map((item) => {
    const orders = JSON.parse(item.dataset.orders).map(
      (id) => byId.get(id) ?? { id, state: "open", reports: [] },
    );
    const states = orders.map((order) => order.state);
    const state = ["arrived", "open", "failed", "done", "cancelled"].find((s) => states.includes(s));
    return { item, orders, state, name: item.querySelector("h2").textContent };
  });
}

function lastReport(call) {
  return call.orders.map((order) => order.reports.at(-1)).find((r) => r?.kind === call.state);
}

function outcome(call) {
  const reason = lastReport(call)?.reason;
  const done = call.orders.filter((order) => order.state === "done").length;
  const rest = call.state === "failed" && done ? ` (${done} of ${call.orders.length} done)` : "";
  return (WORDS[call.state] ?? "") + (reason ? `: ${reason}` : "") + rest;
}

function draw() {
  const all = calls();
  const ahead = all.filter(isAhead);
  const has = (id) => (call) => call.orders.some((order) => order.id === id);
  // A note, a photo or a signature stays with its stop, even if a new route comes meanwhile.
  const held = (proofs.isBegun || $("why").open) && all.find(has(current[0]?.id));
  const next =
    held || ahead.find(has(chosen)) || ahead.findLast((call) => call.state === "arrived") || ahead[0];
  if (!held || next.orders.some(isAhead)) current = next?.orders.filter(isAhead) ?? [];
  drawSignal();
  $("arrived").disabled = isResting || next?.state === "arrived";
  $("done").disabled = $("failed").disabled = isResting;
  // Drawing again would close a loading list, and take the focus from a screen reader.
  const look = JSON.stringify([all, next, outbox.state.news, document.body.dataset.route]);
  if (look === drawn) return;
  drawn = look;
  const counted = all.filter((call) => call.state !== "cancelled").length;
  $("progress").textContent = `${counted - ahead.length} of ${counted} stops made`;
  $("news").hidden = !outbox.state.news.length;
  $("news").querySelector("ul").replaceChildren(...outbox.state.news.map((line) => element("li", {}, line)));
  all.forEach((call) => drawInList(call, call === next));
  drawNext(next, next === ahead[0], ahead.length === counted);
  drawLast(all);
}

function drawSignal() {
  const count = outbox.waiting.length;
  const waiting = count ? `${count} ${count > 1 ? "reports wait" : "report waits"} to be sent.` : "";
  const keep = count && !outbox.isKept ? " Keep this page open." : "";
  const said = {
    none: `No signal. ${waiting || "You can go on reporting."}`,
    busy: `The office does not answer. ${waiting || "You can go on reporting."}`,
    withdrawn: `This link no longer works. Ask the office for a new one. ${waiting}`,
  }[signal];
  const text = (said || waiting || (signal === "good" ? "All reports are sent." : "Connecting…")) + keep;
  if ($("signal").textContent !== text) $("signal").textContent = text;
  $("signal").classList.toggle("waiting", Boolean(said));
}

function drawInList(call, isNext) {
  const { item, orders } = call;
  item.className = `step stop is-${call.state}${isAhead(call) ? "" : " over-with"}`;
  item.querySelectorAll(".orders > li").forEach((line, n) => {
    line.classList.toggle("gone", orders[n]?.state === "cancelled");
  });
  item.querySelector(".outcome")?.remove();
  const row = element("p", { className: "wide outcome" }, element("span", {}, outcome(call)));
  const report = lastReport(call);
  const button = (text, onclick) => element("button", { type: "button", onclick }, text);
  if (report) row.append(button("Take back", () => undo(report, call)));
  if (isAhead(call) && !isNext) row.append(button("Go here now", () => choose(orders[0].id)));
  if (row.textContent) item.append(row);
}

function drawNext(call, isInTurn, isFirst) {
  $("next").hidden = !call;
  $("finished").hidden = Boolean(call);
  $("finished").textContent = $("route").children.length ? "No stop is left." : "You have no route now.";
  if (!call) return;
  const steps = [call.item.cloneNode(true)];
  steps[0].querySelector(".outcome")?.remove();
  steps[0].removeAttribute("data-orders");
  // A break or a call at a depot on the way, or the loading before the first stop.
  let before = isInTurn && call.state === "open" && call.item.previousElementSibling;
  for (; before && !before.matches(".is-done, .is-failed"); before = before.previousElementSibling) {
    if (before.matches(isFirst ? ":not(.stop)" : ":not(.stop, .start)")) steps.unshift(before.cloneNode(true));
  }
  const expected = call.state === "open" && call.orders[0].expected;
  const open = steps.length > 1 ? "Next steps" : "Next stop";
  const lead = { open, arrived: "You are here" }[call.state] ?? WORDS[call.state];
  $("lead").textContent = lead + (expected ? ` · now expected at ${expected}` : "");
  $("card").replaceChildren(...steps);
}

function drawLast(all) {
  // This page's ids begin with the time.
  const made = all.filter(lastReport).sort((a, b) => (lastReport(a).id < lastReport(b).id ? -1 : 1));
  const call = made.at(-1);
  $("last").hidden = !call;
  if (!call) return;
  $("last").firstChild.replaceChildren(element("bdi", {}, call.name), ` · ${outcome(call)}`);
  $("undo").onclick = () => isResting || undo(lastReport(call), call);
}

function choose(order) {
  chosen = order;
  current = [];
  draw();
  scrollTo(0, 0);
}

function undo(report, call) {
  chosen = call.orders[0].id;
  record({ kind: "undo", undoes: report.id });
}

async function record(fields, takesProofs = false) {
  const random = crypto.getRandomValues(new Uint32Array(2)).join("-");
  const event = { id: `${Date.now()}-${random}`, at: new Date().toISOString(), ...fields };
  isResting = true;
  draw();
  await outbox.add({ ...(takesProofs && (await proofs.take())), ...event });
  complain("");
  draw();
  scrollTo(0, 0);
  setTimeout(() => ((isResting = false), draw()), SECOND_TAP);
  exchange();
}

const ids = (orders) => orders.map((order) => order.id);

function askWhy() {
  const boxes = current.map(({ id }) =>
    element("label", {}, element("input", { type: "checkbox", checked: true, value: id }), `No. ${id}`),
  );
  $("which").replaceChildren(...boxes);
  $("which").hidden = boxes.length < 2;
  $("why-note").value = $("note").value;
  $("why").showModal();
  $("why").querySelector("button").focus(); // the note would bring the keyboard up
}

function fail({ target }) {
  if (!target.matches("button")) return;
  const stop = [...$("which").querySelectorAll(":checked")].map((box) => box.value);
  $("why").close();
  if (!target.value || !stop.length) return;
  $("note").value = $("why-note").value;
  record({ kind: "failed", stop, reason: target.value }, true);
}

// It throws unless the server has decided on the request, for or against.
async function ask(path, body) {
  const posting = body && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const patience = AbortSignal.timeout(body?.photo ? 120e3 : 20e3);
  const answer = await fetch(LINK + path, { ...posting, signal: patience, redirect: "error" });
  if (answer.ok || [400, 403, 413, 422].includes(answer.status)) return answer;
  throw answer.status === 404 ? "withdrawn" : "busy";
}

async function sendWaiting() {
  for (let entry; (entry = outbox.waiting[0]); draw()) {
    const { photo, signature, ...bare } = entry.event;
    const send = (event) => ask("/events", { ...event, sent: new Date().toISOString() });
    let answer = await send(entry.event);
    if (!answer.ok && (photo || signature) && (answer = await send(bare)).ok) {
      complain("A photo or signature was refused. Its report was sent without it.");
    }
    // Only the service's own answer counts: a hotspot's login page says 200 too.
    const said = await answer.json();
    if (said.id === bare.id) {
      await outbox.keep({ ...outbox.state, stops: applied(outbox.state.stops, bare) });
    } else if (said.error) {
      complain(`A report was refused: ${said.error} Tell the office.`);
    } else {
      throw "busy";
    }
    await outbox.remove(entry);
  }
}

async function takeNewRoute() {
  const page = new DOMParser().parseFromString(await (await ask("")).text(), "text/html");
  const state = JSON.parse(page.getElementById("whole").dataset.state);
  for (const id of ["route", "whole"]) $(id).replaceWith(page.getElementById(id));
  document.body.dataset.route = state.route;
  return state;
}

async function refresh() {
  let state = await (await ask("/state")).json();
  if (state.route !== document.body.dataset.route) state = await takeNewRoute();
  const isConfirmed = outbox.state.confirmed === state.route;
  if (!state.seen && (isConfirmed || !(state.news.length || document.hidden))) {
    await ask("/seen", { route: state.route });
    state.news = [];
  }
  if (state.news.length > outbox.state.news.length) {
    scrollTo(0, 0);
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.([300, 150, 300]);
  }
  const { confirmed } = outbox.state;
  await outbox.keep({ ...state, confirmed, news: confirmed === state.route ? [] : state.news });
}

let exchanging = Promise.resolve();
let queued = 0;

// One at a time, so that reports keep their order and no answer is older than the last.
function exchange() {
  if (queued > 1) return;
  queued += 1;
  exchanging = exchanging.then(async () => {
    try {
      await sendWaiting();
      await refresh();
      signal = "good";
    } catch (error) {
      signal = typeof error === "string" ? error : "none";
      if (signal === "withdrawn") await outbox.forgetState();
    }
    queued -= 1;
    draw();
  });
}

async function begin() {
  await outbox.open();
  if (!(outbox.state?.at >= served.at)) await outbox.keep({ ...served, confirmed: outbox.state?.confirmed });
  $("arrived").onclick = () => record({ kind: "arrived", stop: ids(current) });
  $("done").onclick = () => record({ kind: "done", stop: ids(current) }, true);
  $("failed").onclick = askWhy;
  $("why").onclick = fail;
  $("confirm").onclick = async () => {
    await outbox.keep({ ...outbox.state, news: [], confirmed: outbox.state.route });
    draw();
    exchange();
  };
  draw();
  exchange();
  setInterval(exchange, ASK_EVERY);
  for (const name of ["online", "offline"]) addEventListener(name, exchange);
  document.addEventListener("visibilitychange", exchange);
  // Browsers allow this over HTTPS and on localhost only.
  navigator.serviceWorker?.register(`${LINK}/worker.js`, { scope: LINK }).catch(() => {});
}

begin();

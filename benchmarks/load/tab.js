// What the load benchmark's user does in a page. Each action ends when its answer is drawn.

window.user = (() => {
  const PATIENCE = 120_000; // milliseconds

  let turn = 0;

  const sidebar = () => document.querySelector("[data-testid=stSidebar]");
  const chart = () => document.querySelector(".st-key-front .vrpce-chart");
  const plans = () => chart()?.data?.find((trace) => trace.name === "Plans");
  const ringed = () => chart().data.at(-1).customdata[0];
  const inAddress = (name) => new URLSearchParams(location.search).get(name);
  const status = () => document.querySelector(".st-key-status")?.textContent ?? "";
  const shows = (text) => Boolean(sidebar()?.textContent.includes(text));

  async function until(condition) {
    const deadline = performance.now() + PATIENCE;
    while (!condition()) {
      if (performance.now() > deadline) throw new Error(`Gave up on ${condition}`);
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
    return condition();
  }

  async function press(selector, text) {
    const matches = (element) => element.textContent.trim().endsWith(text);
    const found = await until(() => [...(sidebar()?.querySelectorAll(selector) ?? [])].find(matches));
    found.click();
  }

  async function clickPlan() {
    // The ends and the middle in turn, so that the map and the tables all change.
    const { x, y, customdata: keys } = plans();
    const rows = [0, keys.length >> 1, keys.length - 1];
    const before = inAddress("plan");
    const k = rows[turn++ % rows.length];
    const area = chart().querySelector(".nsewdrag");
    const { left, top } = area.getBoundingClientRect();
    const { xaxis, yaxis } = chart()._fullLayout;
    const at = { clientX: left + xaxis.d2p(x[k]), clientY: top + yaxis.d2p(y[k]), bubbles: true };
    area.dispatchEvent(new PointerEvent("pointerdown", at));
    area.dispatchEvent(new PointerEvent("pointerup", at));
    await until(() => inAddress("plan") !== before && inAddress("plan") === ringed());
  }

  // A field appears or goes, which takes a redraw of the whole page.
  async function clickRule() {
    const capped = shows("Most lateness");
    await press("label", capped ? "May be late" : "Late up to a cap");
    await until(() => shows("Most lateness") !== capped);
  }

  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

  async function watchRun() {
    await until(() => chart()?.data);
    const [began, drawn] = [performance.now(), []];
    await press("button", "Run");
    let last;
    const ended = () => status().includes("Finished");
    while (!ended()) {
      await until(() => plans() !== last || ended());
      last = plans();
      await painted();
      if (!ended()) drawn.push((performance.now() - began) / 1000);
    }
    return drawn;
  }

  return {
    watchRun,
    press,
    status,
    waitForText: (text) => until(() => shows(text)),
    waitForPlans: () => until(() => Boolean(plans())),
    waitForRun: () => until(() => Boolean(inAddress("run") && status())),
    async click() {
      await (plans()?.x.length > 2 ? clickPlan() : clickRule());
      await painted();
    },
  };
})();

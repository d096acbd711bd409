// Draws a Plotly figure in place, and reports the point that is clicked.

const REACH = 22; // pixels from a point within which a click picks it
const SLIP = 8; // pixels that a pointer may move before its click is a drag
const NARROW = 510; // pixels of width below which labels take other places

const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: "autosize",
  modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]],
};

function loadPlotly(address) {
  window.plotlyLoaded ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = address;
    script.onload = () => resolve(window.Plotly);
    script.onerror = (error) => {
      window.plotlyLoaded = undefined;
      reject(error);
    };
    document.head.append(script);
  });
  return window.plotlyLoaded;
}

// The first chart takes twice as long as a later one, so it is drawn unseen, ahead of the run.
async function rehearse(plotly) {
  const stage = document.createElement("div");
  const axis = () => ({ automargin: true, title: { text: "a" }, tickformat: ",~f" });
  const traces = [{ x: [0, 1], y: [0, 1], mode: "lines+markers", hovertext: ["a", "b"] }];
  const annotations = [{ x: 0, y: 0, text: "a", standoff: 6 }];
  await plotly.react(stage, traces, { showlegend: true, annotations, xaxis: axis(), yaxis: axis() });
  plotly.purge(stage);
}

// Plotly's own click needs a hover first, which a redraw or a finger does not leave.
function nearestPoint(chart, event) {
  const area = event?.target.closest(".nsewdrag")?.getBoundingClientRect();
  if (!area || !chart._fullLayout) return null;
  const { xaxis, yaxis } = chart._fullLayout;
  let nearest = null;
  let least = REACH;
  for (const trace of chart.data) {
    if (trace.visible === "legendonly") continue;
    (trace.customdata ?? trace.hovertext)?.forEach?.((entry, k) => {
      const [x, y] = [area.left + xaxis.d2p(trace.x[k]), area.top + yaxis.d2p(trace.y[k])];
      const gap = Math.hypot(x - event.clientX, y - event.clientY);
      const inView = x >= area.left && x <= area.right && y >= area.top && y <= area.bottom;
      if (!entry || !inView || gap > least) return;
      [nearest, least] = [{ key: trace.customdata?.[k], text: trace.hovertext?.[k], x, y }, gap];
    });
  }
  return nearest;
}

// Plotly's tooltip favours large markers and lags, so it can name another plan than a click takes.
function showTip(chart) {
  const point = chart.layout?.hovermode === false && nearestPoint(chart, chart.pointer);
  chart.tip.hidden = !point;
  if (!point) return;
  const box = chart.getBoundingClientRect();
  const [x, y] = [point.x - box.left, point.y - box.top];
  Object.assign(chart.tip.style, { left: `${x}px`, top: `${y}px` });
  chart.tip.classList.toggle("leftwards", x > box.width / 2);
  chart.tip.firstChild.textContent = point.text.replaceAll("<br>", "\n");
}

// Plotly would keep the zoom's numbers, though minutes become hours as a front grows.
function keepZoom(shown, layout) {
  if (!layout.meta || shown?.uirevision !== layout.uirevision) return;
  for (const [axis, unit] of Object.entries(layout.meta.units)) {
    if (shown[axis].autorange) continue;
    const range = shown[axis].range.map((end) => end * (shown.meta.units[axis] / unit));
    Object.assign(layout[axis], { autorange: false, range });
  }
}

function createChart(parentElement) {
  const chart = parentElement.appendChild(document.createElement("div"));
  chart.className = "vrpce-chart";
  chart.tip = Object.assign(document.createElement("div"), { className: "vrpce-tip", hidden: true });
  chart.tip.append(document.createElement("span"));
  chart.append(chart.tip);
  const follow = (pointer) => {
    chart.pointer = pointer;
    showTip(chart);
  };
  chart.addEventListener("pointermove", follow);
  chart.addEventListener("pointerleave", () => follow(null));
  chart.addEventListener("pointerdown", (down) => {
    const point = down.button === 0 && nearestPoint(chart, down)?.key;
    const press = new AbortController();
    const release = (up) => {
      press.abort();
      chart.pressed = false;
      const moved = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY);
      if (point && up.type === "pointerup" && moved < SLIP) chart.pick(point);
      setTimeout(() => chart.draw(), 50);
    };
    chart.pressed = true;
    window.addEventListener("pointerup", release, { signal: press.signal });
    window.addEventListener("pointercancel", release, { signal: press.signal });
  });
  chart.watcher = new ResizeObserver(() => chart.draw());
  chart.watcher.observe(chart);
  return chart;
}

export default function ({ data, parentElement, setStateValue }) {
  const chart = parentElement.querySelector(".vrpce-chart") ?? createChart(parentElement);
  chart.pick = (point) => setStateValue("picked", { key: point, at: Date.now() });
  chart.draw = async () => {
    const plotly = await loadPlotly(data.library);
    const [ink, width] = [getComputedStyle(chart).color, chart.clientWidth];
    const wanted = ink + width + chart.figure;
    // A redraw under a pressed pointer would break off its zoom.
    if (chart.pressed || !width || chart.drawn === wanted) return;
    chart.drawn = wanted;
    const { data: traces, layout } = JSON.parse(chart.figure);
    layout.font.color = ink;
    layout.width = width;
    if (width < NARROW && layout.meta) layout.annotations = layout.meta.narrow;
    if (layout.meta) layout.hovermode = false; // a front has its own tooltip
    keepZoom(chart._fullLayout, layout);
    const still = layout.xaxis.fixedrange;
    const top = chart._fullLayout?._size.t;
    await plotly.react(chart, traces, layout, { ...CONFIG, displayModeBar: !still && "hover" });
    // A legend that has lost a row would stay where it was, over the plot.
    if (chart._fullLayout._size.t < top) await plotly.redraw(chart);
    showTip(chart);
    if (!traces.length) window.plotlyRehearsal ??= setTimeout(() => rehearse(plotly), 200);
  };
  chart.figure = data.figure;
  chart.draw();

  return () =>
    setTimeout(() => {
      if (chart.isConnected) return;
      chart.watcher.disconnect();
      window.Plotly?.purge(chart);
    });
}

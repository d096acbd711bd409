// Keeps the ticks over a reload. Where a file may store nothing, the tab's history holds them.
const key = `vrpce ticks ${document.body.dataset.route}`;
const boxes = [...document.querySelectorAll("input")];
const NIGHT = 6 * 3600e3;

function kept() {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return history.state;
  }
}

function keep() {
  const state = { at: Date.now(), ticks: boxes.map((box) => box.checked) };
  try {
    localStorage.setItem(key, JSON.stringify(state));
  } catch {
    history.replaceState(state, "");
  }
}

// A round that is driven every day has the same page tomorrow.
function isOfToday({ at }) {
  return Date.now() - at < NIGHT || new Date(at).toDateString() === new Date().toDateString();
}

const state = kept();
if (state && isOfToday(state)) boxes.forEach((box, n) => (box.checked = state.ticks[n]));
document.addEventListener("change", keep);

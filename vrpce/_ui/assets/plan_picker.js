// Shows the table of plans and reports the row that is picked, by its key rather than its place.

export default function ({ data, parentElement, setStateValue }) {
  let box = parentElement.querySelector(".vrpce-scroll");
  if (!box) {
    box = parentElement.appendChild(document.createElement("div"));
    box.className = "vrpce-scroll";
  }
  const button = (key) => box.querySelector(`input[value="${key}"]`);
  const pick = (key) => {
    box.pickedAt = Date.now();
    setStateValue("picked", { key, at: box.pickedAt });
  };

  box.onchange = (event) => pick(event.target.value);
  // On the press: a live run may replace the row before the release.
  box.onpointerdown = (event) => {
    if (event.pointerType === "mouse" && event.button === 0) box.onclick(event);
  };
  box.onclick = (event) => {
    const input = event.target.closest("tbody tr")?.querySelector("input");
    if (!input || input.checked) return;
    input.checked = true;
    pick(input.value);
  };

  const focused = box.contains(document.activeElement);
  // The answer to one arrow key must not undo the next, which is already on its way.
  const ahead = Date.now() - box.pickedAt < 1500 && box.querySelector(":checked")?.value;
  if (box.table !== data.table) box.innerHTML = box.table = data.table; // escaped by its template
  const mark = (key) => {
    const before = box.querySelector(":checked");
    if (before) before.checked = false;
    if (button(key)) button(key).checked = true;
  };
  mark(ahead || data.chosen);
  if (focused) box.querySelector(":checked")?.focus({ preventScroll: true });
  clearTimeout(box.settling);
  if (ahead && ahead !== data.chosen) box.settling = setTimeout(() => mark(data.chosen), 3000);
}

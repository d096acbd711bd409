// Shows a table, and keeps it scrolled as it was when the plan changes.

export default function ({ data, parentElement }) {
  const holder =
    parentElement.querySelector("div") ?? parentElement.appendChild(document.createElement("div"));
  if (holder.table === data.table) return;
  const scrolled = holder.scrolled;
  holder.innerHTML = holder.table = data.table; // escaped by its template
  const box = holder.firstElementChild;
  box.onscroll = () => (holder.scrolled = [box.scrollLeft, box.scrollTop]);
  if (scrolled) box.scrollTo(...scrolled);
}

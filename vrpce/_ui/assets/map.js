// Holds a Folium page in a frame, and hands it each new plan without loading it again.

function fetched(frame, address) {
  if (frame.fetching?.address !== address) {
    const content = fetch(address).then((answer) => answer.json());
    frame.fetching = { address, content: content.catch(() => (frame.fetching = null)) };
  }
  return frame.fetching.content;
}

export default function ({ data, parentElement, setStateValue }) {
  let frame = parentElement.querySelector("iframe");
  if (!frame) {
    frame = parentElement.appendChild(document.createElement("iframe"));
    frame.title = "Map";
    frame.className = "vrpce-map";
  }

  frame.wanted = data;

  const draw = async () => {
    const page = frame.contentWindow;
    if (!page?.drawRoutes) return;
    const dark = getComputedStyle(frame).colorScheme === "dark";
    page.document.documentElement.classList.toggle("dark", dark);
    const source = data.address ?? data.content;
    if (page.drawn !== source) {
      const content = data.address ? await fetched(frame, data.address) : JSON.parse(data.content);
      if (!content || frame.wanted !== data) return; // a later drawing has taken over
      page.drawn = source;
      page.drawRoutes((page.content = content));
    }
    editMap(page, page.content, data.editing, commandsOf(frame, data.editing, setStateValue));
  };

  frame.onload = draw;
  if (frame.srcdoc === data.page) draw();
  else frame.srcdoc = data.page;
}

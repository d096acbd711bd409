// The map on which an address is placed. Streets and their names lie under the tiles.
function pinLayer(map, { streets, others, candidates }) {
  const NAMES_FROM = 15; // zoom
  const MOST_NAMES = 40;

  function marker(at, className, text, options) {
    const html = Object.assign(document.createElement("div"), { className, textContent: text });
    const icon = L.divIcon({ html, className: "label", iconSize: [0, 0] });
    return L.marker(at, { icon, interactive: false, keyboard: false, ...options });
  }

  const credits = map.attributionControl;
  if (!credits.getContainer().textContent.includes("OpenStreetMap")) {
    credits.addAttribution("Streets © OpenStreetMap contributors");
  }

  map.createPane("streets").style.zIndex = 150;
  map.createPane("names").style.zIndex = 160;
  for (const major of [false, true]) {
    const lines = streets.filter((street) => street.major === major).map((street) => street.line);
    const className = major ? "street major" : "street";
    L.polyline(lines, { pane: "streets", className, interactive: false }).addTo(map);
  }

  const names = L.layerGroup().addTo(map);
  map.on("moveend", () => {
    names.clearLayers();
    const shown = new Map();
    for (const { name, line } of map.getZoom() < NAMES_FROM ? [] : streets) {
      const half = line.length >> 1;
      const at = L.latLngBounds(line[half - 1], line[half]).getCenter();
      if (!name || shown.has(name) || !map.getBounds().contains(at)) continue;
      const point = map.latLngToContainerPoint(at);
      const overlaps = ([other, { x, y }]) =>
        Math.abs(x - point.x) < 3.2 * (name.length + other.length) && Math.abs(y - point.y) < 16;
      if ([...shown].some(overlaps)) continue;
      marker(at, "street-name", name, { pane: "names" }).addTo(names);
      if (shown.set(name, point).size === MOST_NAMES) break;
    }
  });

  for (const at of others) {
    L.circleMarker(at, { radius: 3, className: "other", interactive: false }).addTo(map);
  }
  candidates.forEach((at, k) =>
    marker(at, "candidate", k + 1, { interactive: true, zIndexOffset: -k })
      .on("click", () => map.setView(at, 17))
      .addTo(map),
  );
  const pin = marker([0, 0], "pin", "", { zIndexOffset: 1000 });
  map.on("click", (event) => pin.setLatLng(event.latlng).addTo(map));

  // The frame may have no size yet, and then every view is the whole world.
  const points = candidates.length ? candidates : others;
  const watcher = new ResizeObserver(([{ contentRect }]) => {
    if (!contentRect.width || !contentRect.height) return;
    watcher.disconnect();
    map.invalidateSize().fitBounds(points, { maxZoom: 16, padding: [40, 40], animate: false });
  });
  if (points.length) watcher.observe(map.getContainer());
}

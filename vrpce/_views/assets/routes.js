// Draws a plan on a Leaflet map. Whatever a user wrote is set as textContent, never as HTML.

function routeLayer(map) {
  const CELL = 10; // pixels: the grid on which labels claim their room
  const COLOURS = 7;
  const MOST_NUMBERS = 250; // stops in view; with more, numbers would hide the routes
  const MOST_IN_SVG = 600; // stops; more are drawn on a canvas, which is quicker
  const CROWD = 2500; // stops; among more, dots are small and only failed stops get a label
  const MOST_LINKS = 40; // shipments; of more, only those of the stop under the pointer are drawn
  const TIP_HEIGHT = 125; // pixels
  const COPYRIGHT = "https://www.openstreetmap.org/copyright";
  const canvas = L.canvas({ tolerance: 2 });
  let renderer; // Leaflet's own SVG while undefined
  const shapes = L.layerGroup().addTo(map);
  const labels = L.layerGroup().addTo(map);
  const pointed = L.layerGroup().addTo(map); // the shipments of the stop under the pointer
  let content = null;
  let shipmentsAt = new Map(); // by row
  let isCrowded = false;
  let only = ""; // the key of the one vehicle that is shown
  let moved = false; // whether the user has chosen the view

  function element(tag, className, text = "", style = {}) {
    const made = L.DomUtil.create(tag, className);
    made.textContent = text;
    Object.assign(made.style, style);
    return made;
  }

  function control(position, made) {
    const holder = L.control({ position });
    holder.onAdd = () => made;
    holder.addTo(map);
    L.DomEvent.disableClickPropagation(made);
    return made;
  }

  const filter = control("topright", element("select", "filter"));
  filter.onchange = () => showOnly(filter.value);
  const key = control("bottomright", element("div", "key"));
  map.attributionControl.remove(); // its link would open inside the map's frame
  const credit = control("bottomright", element("a", "credit"));
  credit.parentNode.append(credit);
  Object.assign(credit, { href: COPYRIGHT, target: "_blank", rel: "noopener" });
  map.eachLayer((layer) => {
    if (!(layer instanceof L.TileLayer)) return;
    const parsed = new DOMParser().parseFromString(layer.getAttribution(), "text/html");
    credit.textContent = parsed.body.textContent;
  });
  credit.ofTiles = credit.textContent;
  if (map.options.crs !== L.CRS.Simple) L.control.scale({ imperial: false }).addTo(map);

  const shown = () => content.routes.filter((route) => !only || route.key === only);
  const withTip = (layer, tip) => layer.bindTooltip(() => element("div", "tip", tip));

  // Leaflet places a marker by a 3D transform, which makes each a layer for the browser to compose.
  const Label = L.Marker.extend({
    _setPos({ x, y }) {
      Object.assign(this._icon.style, { left: `${x}px`, top: `${y}px` });
    },
  });

  function label(at, made, zIndex, interactive = true) {
    const icon = L.divIcon({ html: made, className: "label", iconSize: [0, 0] });
    const marker = new Label(at, { icon, interactive, keyboard: false }).addTo(labels);
    marker.getElement().style.zIndex = zIndex;
    return marker;
  }

  function dot(stop, colour, radius) {
    const mark = stop.late || stop.failed ? "#D7263D" : (stop.risky || stop.overdue) && "#C98A00";
    const edge = mark ? { color: mark, weight: 2.5 } : { color: "#fff", weight: 1 };
    const look = { radius, fillColor: colour, fillOpacity: 1, className: "dot", renderer, ...edge };
    if (isCrowded && !stop.failed) Object.assign(look, { radius: 2, stroke: !!mark, weight: 1.5 });
    if (stop.done) look.fillOpacity = 0.35;
    if (stop.pickup) Object.assign(look, { fillColor: "#fff", color: mark || colour, weight: 2 });
    withLinks(withTip(L.circleMarker(stop.at, look), stop.tip), stop).addTo(shapes);
  }

  // A shipment is an arc, so that it is taken neither for a route nor for its own way back.
  function link({ line, colour }, look) {
    const [from, to] = line.map((at) => map.project(at, 0));
    const way = to.subtract(from);
    const points = Array.from({ length: 17 }, (_, k) => {
      const bow = 0.5 * (k / 16) * (1 - k / 16);
      return map.unproject(from.add(way.multiplyBy(k / 16)).add([way.y * bow, -way.x * bow]), 0);
    });
    return L.polyline(points, { color: colour, interactive: false, renderer, ...look });
  }

  function withLinks(layer, stop) {
    const rows = stop.rows ?? [stop.row];
    const own = [...new Set(rows.flatMap((row) => shipmentsAt.get(row) ?? []))];
    if (!own.length) return layer;
    // The tooltip goes to the side on which it does not hide the other end, if there is room.
    const { y } = map.latLngToContainerPoint(stop.at);
    const goesSouth = own[0].line.some((at) => at[0] < stop.at[0]);
    const above = y > TIP_HEIGHT && (goesSouth || y > map.getSize().y - TIP_HEIGHT);
    const side = above ? { direction: "top", offset: [0, -12] } : { direction: "bottom", offset: [0, 12] };
    Object.assign(layer.getTooltip().options, side);
    return layer.on("mouseout", () => pointed.clearLayers()).on("mouseover", () => {
      pointed.clearLayers();
      for (const each of own) {
        link(each, { weight: 4, dashArray: "1 7", className: "link pointed" }).addTo(pointed);
        const look = { radius: 14, color: each.colour, weight: 3, fill: false, interactive: false };
        each.line.forEach((at) => L.circleMarker(at, { ...look, renderer }).addTo(pointed));
      }
    });
  }

  function drawShapes() {
    shapes.clearLayers();
    const count = shown().reduce((sum, { stops }) => sum + stops.length, content.customers.length);
    isCrowded = count > CROWD;
    renderer = count > MOST_IN_SVG ? canvas : undefined;
    if (!renderer) canvas.remove();
    const links = content.shipments.filter((each) => !only || each.key === only);
    for (const each of links.length > MOST_LINKS ? [] : links) {
      link(each, { weight: 1.8, opacity: 0.8, dashArray: "1 5", className: "link" }).addTo(shapes);
    }
    const many = shown().length > 12;
    for (const { area, colour } of shown().filter((route) => route.area.length)) {
      const look = { color: colour, stroke: false, fillOpacity: 0.22, className: "area" };
      L.polygon(area, { ...look, interactive: false, renderer }).addTo(shapes);
    }
    for (const route of shown()) {
      const weight = isCrowded ? 1 : many ? 1.8 : 2.8;
      const look = { color: route.colour, dashArray: route.dash, weight, className: "route" };
      L.polyline(route.line, { ...look, renderer })
        .bindTooltip(() => element("div", "tip", route.tip), { sticky: true })
        .on("click", () => showOnly(only ? "" : route.key))
        .addTo(shapes);
    }
    for (const route of shown()) route.stops.forEach((stop) => dot(stop, route.colour, 3.5));
    content.leftOut.forEach((stop) => dot(stop, "#1c2733", 4));
    content.customers.forEach((stop) => dot(stop, stop.colour, 4.5));
  }

  // Labels are placed by importance, each only where there is still room. Zooming in shows more.
  function drawLabels() {
    if (!content) return;
    labels.clearLayers();
    pointed.clearLayers();
    const size = map.getSize();
    const taken = new Set();
    const pixel = (at) => map.latLngToContainerPoint(at);
    const inView = ({ x, y }) => x > 8 && y > 8 && x < size.x - 8 && y < size.y - 8;
    const controls = [...document.querySelectorAll(".leaflet-control")].map((control) =>
      control.getBoundingClientRect(),
    );
    function claim(point, width, height) {
      const covers = ({ left, right, top, bottom }) =>
        point.x + width / 2 > left && point.x - width / 2 < right &&
        point.y + height / 2 > top && point.y - height / 2 < bottom;
      const cut = width > 20 && (point.x < width / 2 || point.x > size.x - width / 2); // a name
      if (cut || !inView(point) || controls.some(covers)) return false;
      const cells = [];
      const cell = (coordinate) => Math.round(coordinate / CELL);
      for (let x = cell(point.x - width / 2); x < cell(point.x + width / 2); x++)
        for (let y = cell(point.y - height / 2); y < cell(point.y + height / 2); y++)
          cells.push(`${x},${y}`);
      if (cells.some((name) => taken.has(name))) return false;
      cells.forEach((name) => taken.add(name));
      return true;
    }

    const depot = pixel(content.depots[0].at);
    for (const { at, tip } of content.depots) {
      claim(pixel(at), 20, 20);
      withTip(label(at, element("div", "depot"), 3000), tip);
    }
    for (const stop of content.leftOut.filter(({ at }) => claim(pixel(at), 20, 20))) {
      const [look, sign] = stop.failed ? ["stop failed", "!"] : ["stop out", "✕"];
      const cross = label(stop.at, element("div", look, sign), 2500);
      withLinks(withTip(cross, stop.tip), stop);
    }

    const stops = shown().flatMap((route) =>
      route.stops.map((stop, k) => ({ ...stop, route, order: k + 1, point: pixel(stop.at) })),
    );
    const visible = stops.filter((stop) => inView(stop.point));
    const number = (stop) => {
      if (!claim(stop.point, 20, 20)) return;
      const look = { background: stop.route.colour, color: stop.route.ink };
      const kind = stop.late ? "stop late" : stop.risky ? "stop risky" : "stop";
      const made = element("div", kind, stop.failed ? "!" : stop.order, look);
      made.dataset.row = stop.row;
      made.classList.add(...["done", "failed", "overdue", "here"].filter((mark) => stop[mark]));
      if (stop.pickup) {
        made.classList.add("pickup");
        made.style.cssText = `border-color: ${stop.route.colour}`;
      }
      withLinks(withTip(label(stop.at, made, stop.late ? 1500 : 1000), stop.tip), stop);
    };
    const isWeek = content.days && !only; // then a route's key is its day
    const numbered = (visible.length < MOST_NUMBERS && !isWeek) || only ? visible : [];
    if (visible.length > CROWD && !only) return visible.filter((s) => s.failed).forEach(number);
    visible.filter((stop) => stop.failed || stop.here).forEach(number);
    visible.filter((stop) => stop.late || stop.overdue).forEach(number);
    numbered.filter((stop) => stop.risky).forEach(number);
    // While colours alone tell the vehicles apart, numbers matter more than vehicles' names.
    const onTime = numbered.filter((stop) => !stop.late && !stop.risky);
    if (shown().length <= COLOURS) onTime.splice(0).forEach(number);

    const tagged = new Set();
    for (const route of shown()) {
      if (isWeek && tagged.has(route.key)) continue;
      const whole = isWeek ? route.key : route.name;
      const name = whole.length > 16 ? `${whole.slice(0, 15)}…` : whole;
      const width = 18 + 6 * name.length;
      const beside = [[0, -22], [0, 22], [width / 2 + 14, 0], [-width / 2 - 14, 0]];
      const spot = visible
        .filter((stop) => stop.route === route)
        .sort((a, b) => b.point.distanceTo(depot) - a.point.distanceTo(depot))
        .flatMap(({ point }) => beside.map((by) => point.add(by)))
        .find((point) => claim(point, width, 20));
      if (!spot) continue;
      tagged.add(route.key);
      const tag = element("div", "tag", name, { borderColor: route.colour });
      withTip(label(map.containerPointToLatLng(spot), tag, 2000), route.tip)
        .on("click", () => showOnly(only ? "" : route.key));
    }

    onTime.forEach(number);

    for (const route of renderer ? [] : shown()) {
      for (const { point, angle } of arrowsAlong(route.line.map(pixel), inView)) {
        if (!claim(point, 20, 20)) continue;
        const look = { background: route.colour, rotate: `${angle}rad` };
        label(map.containerPointToLatLng(point), element("div", "arrow", "", look), 0, false);
      }
    }
  }

  function* arrowsAlong(points, inView) {
    const GAP = 70;
    let ahead = GAP / 2;
    for (let k = 1; k < points.length; k++) {
      const [from, step] = [points[k - 1], points[k].subtract(points[k - 1])];
      const length = from.distanceTo(points[k]);
      for (; ahead < length; ahead += GAP) {
        const point = from.add(step.multiplyBy(ahead / length));
        if (inView(point)) yield { point, angle: Math.atan2(step.y, step.x) };
      }
      ahead -= length;
    }
  }

  function drawControls() {
    filter.hidden = !content.routes.length;
    const all = content.routes.length === 1 ? "1 vehicle" : `All ${content.routes.length} vehicles`;
    const options = content.days
      ? [["", "All days"], ...content.days]
      : [["", all], ...content.routes.map((r) => [r.key, `${r.name}: ${r.summary}`])];
    filter.setAttribute("aria-label", content.days ? "Days on the map" : "Vehicles on the map");
    // Changed in place, so that an open list stays open while a run goes on.
    filter.length = options.length;
    options.forEach(([value, text], k) => Object.assign(filter.options[k], { value, text }));
    filter.value = only;

    const entries = [["depot", "", "Depot"]];
    const stops = [...content.routes.flatMap((route) => route.stops), ...content.leftOut];
    const any = (mark) => stops.some((stop) => stop[mark]);
    const isNumbered = content.routes.length && !content.isLive && (only || !content.days);
    if (isNumbered) entries.push(["stop", "1", "Stop order"]);
    if (content.shipments.length) {
      entries.push(["stop pickup", content.routes.length ? "1" : "", "Pickup"]);
      entries.push(["bow", "", "To its delivery"]);
    }
    if (any("done")) entries.push(["stop done", "1", "Done"]);
    if (any("here")) entries.push(["stop here", "1", "Van"]);
    if (any("failed")) entries.push(["stop failed", "!", "Failed"]);
    if (any("overdue")) entries.push(["stop overdue", "1", "Overdue"]);
    if (any("late")) entries.push(["stop late", "1", "Late"]);
    if (any("risky")) entries.push(["stop risky", "1", "At risk"]);
    if (content.leftOut.some((stop) => !stop.failed)) entries.push(["stop out", "✕", "Left out"]);
    const further = credit.ofTiles.includes(content.credit) ? "" : content.credit;
    credit.textContent = [credit.ofTiles, further].filter(Boolean).join(" · ");
    key.replaceChildren(
      ...entries.map(([look, text, meaning]) => {
        const entry = element("span", "", meaning);
        entry.prepend(element("div", look, text));
        return entry;
      }),
      element("i", "", content.note),
    );
  }

  function fit() {
    const bounds = only ? shown().flatMap((route) => route.line) : content.bounds;
    const padding = { paddingTopLeft: [30, 48], paddingBottomRight: [30, 52] };
    map.fitBounds(bounds, { ...padding, maxZoom: 17, animate: false });
    moved = false;
  }

  function showOnly(name) {
    only = name;
    fit();
    redraw();
  }

  function redraw() {
    drawControls();
    drawShapes();
    drawLabels();
  }

  map.on("moveend", drawLabels);
  map.on("dragstart zoomstart", () => (moved = true));
  // A map that was laid out while hidden, or is resized, has to find its stops again.
  new ResizeObserver(() => {
    map.invalidateSize({ animate: false });
    if (content && !moved) fit();
  }).observe(map.getContainer());

  return (next) => {
    const elsewhere = String(content?.bounds) !== String(next.bounds);
    content = next;
    shipmentsAt = new Map(next.shipments.flatMap((each) => each.rows.map((row) => [row, each])));
    const gone = only && !shown().length;
    if (gone) only = "";
    if (elsewhere || gone) fit();
    redraw();
  };
}

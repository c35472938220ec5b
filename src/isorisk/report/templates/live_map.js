"use strict";
(async () => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("map-data").textContent);
  const map = byId("map"), answer = byId("map-answer");
  const [west, south, east, north] = data.bounds;

  async function unpack(text) {
    const bytes = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Uint16Array(await new Response(stream).arrayBuffer());
  }
  const [risks, groups, shares] = await Promise.all([data.risk.values, data.causes.groups, data.causes.shares].map(unpack));
  document.body.classList.add("has-live-map"); // until now, and in print, the fixed map shows

  const view = { x: 0, y: 0, metresPerPixel: 1 };
  function draw() {
    const width = map.clientWidth * view.metresPerPixel, height = map.clientHeight * view.metresPerPixel;
    map.setAttribute("viewBox", [view.x - width / 2, -view.y - height / 2, width, height].join(" "));
    map.style.setProperty("--pixel", view.metresPerPixel);
    const most = 140 * view.metresPerPixel, power = 10 ** Math.floor(Math.log10(most));
    const length = power * [5, 2, 1].find((digit) => digit * power <= most);
    byId("map-scale").style.width = `${length / view.metresPerPixel}px`;
    byId("map-scale").textContent = length >= 1000 ? `${length / 1000} km` : `${length} m`;
  }
  function fit() {
    const metresPerPixel = Math.max((east - west) / map.clientWidth, (north - south) / map.clientHeight);
    Object.assign(view, { x: (west + east) / 2, y: (south + north) / 2, metresPerPixel });
    draw();
  }
  function zoom(factor, about = view) {
    factor = Math.min(Math.max(view.metresPerPixel * factor, 0.02), 5000) / view.metresPerPixel;
    view.x = about.x + (view.x - about.x) * factor;
    view.y = about.y + (view.y - about.y) * factor;
    view.metresPerPixel *= factor;
    draw();
  }
  function placeOf(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    return { x: point.x, y: -point.y };
  }

  function riskAt({ x, y }) {
    const { cell, shape: [rows, columns] } = data.risk;
    const across = Math.min((x - west) / cell, columns - 1.000001), up = Math.min((y - south) / cell, rows - 1.000001);
    const first = Math.floor(up) * columns + Math.floor(across);
    const inRow = (i) => risks[i] + (across % 1) * (risks[i + 1] - risks[i]);
    const steps = inRow(first) + (up % 1) * (inRow(first + columns) - inRow(first));
    return 10 ** (steps / data.stepsPerDecade + data.leastPower);
  }
  function causesAt({ x, y }) {
    const { cell, names, shape: [rows, columns] } = data.causes;
    const nearest = (metres, count) => Math.min(Math.round(metres / cell), count - 1);
    const found = [];
    for (let i = nearest(y - south, rows) * columns + nearest(x - west, columns); i < shares.length; i += rows * columns) {
      if (shares[i]) found.push(`${shares[i]} %: ${names[groups[i]]}`);
    }
    return found;
  }
  function show(place) {
    const line = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
    const inside = place.x >= west && place.x <= east && place.y >= south && place.y <= north;
    const risk = inside ? riskAt(place) : 0, felt = risk >= 1e-10;
    const words = !inside ? "Outside the grid" : felt ? `${risk.toExponential(1)} per year` : "Under 1e-10 per year";
    answer.replaceChildren(
      line("b", words),
      line("span", `${place.x.toFixed(0)} m east, ${place.y.toFixed(0)} m north`),
      ...(felt ? causesAt(place) : []).map((cause) => line("span", cause)),
    );
    byId("map-pin").setAttribute("d", `M${place.x},${-place.y}h.1`);
  }

  let drag = null;
  map.addEventListener("pointerdown", (event) => {
    drag = { from: event, x: view.x, y: view.y, moved: false };
    map.setPointerCapture(event.pointerId);
  });
  map.addEventListener("pointermove", (event) => {
    if (!drag) return;
    const right = event.clientX - drag.from.clientX, down = event.clientY - drag.from.clientY;
    if (!(drag.moved ||= Math.hypot(right, down) > 4)) return;
    view.x = drag.x - right * view.metresPerPixel;
    view.y = drag.y + down * view.metresPerPixel;
    draw();
  });
  map.addEventListener("pointerup", (event) => {
    if (drag && !drag.moved) show(placeOf(event));
    drag = null;
  });
  map.addEventListener("pointercancel", () => (drag = null));
  map.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY > 0 ? 1.25 : 0.8, placeOf(event));
  }, { passive: false });
  byId("map-in").onclick = () => zoom(0.6);
  byId("map-out").onclick = () => zoom(1 / 0.6);
  byId("map-fit").onclick = fit;
  for (const box of document.querySelectorAll("[data-layer]")) {
    (box.onchange = () => (byId(box.dataset.layer).style.display = box.checked ? "" : "none"))();
  }
  addEventListener("resize", () => map.clientWidth && draw());
  fit();
})();

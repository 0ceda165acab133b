// Draws the scene of the figure that holds it. Users' text reaches it only as data, and leaves it
// only through fillText and textContent.
#pragma once

#include <string_view>

namespace equipath::reports {

inline constexpr std::string_view viewer_script = R"js("use strict";
(figure => {
  const scene = JSON.parse(figure.dataset.scene);
  const [canvas, slider, output, reset] =
    ["canvas", "input", "output", "button"].map(name => figure.querySelector(name));
  const pen = canvas.getContext("2d");

  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const turned = (v, axis, angle) => v.map((x, i) => {  // Rodrigues's formula
    const j = (i + 1) % 3, k = (i + 2) % 3;
    return x * Math.cos(angle) + (axis[j] * v[k] - axis[k] * v[j]) * Math.sin(angle) +
      axis[i] * dot(axis, v) * (1 - Math.cos(angle));
  });
  const points = flat => Array.from({length: flat.length / 3}, (_, i) => flat.slice(3 * i, 3 * i + 3))
    .filter(point => !point.includes(null));
  const unloaded = scene.unloaded.map(([axis]) => points(axis));
  const poses = scene.states.map(state => state.members.map(lines => lines.slice(0, 2).map(points)));

  // The surface of a member in its true section, as faces of loops that run anticlockwise.
  function facesOf([axis, , sections], outlines) {
    if (sections.length === 0 || axis.includes(null) || sections.includes(null)) return [];
    const rings = points(axis).map((at, i) => {
      const [s, ...axes] = sections.slice(7 * i, 7 * i + 7).map(x => x / 1000);
      const k = Math.min(Math.floor(s * (outlines.length - 1)), outlines.length - 2);
      const share = s * (outlines.length - 1) - k;
      return outlines[k].map((loop, l) => {
        const flat = loop.map((x, j) => x + share * (outlines[k + 1][l][j] - x));
        return Array.from({length: flat.length / 2}, (_, j) =>
          at.map((x, c) => x + flat[2 * j] * axes[c] + flat[2 * j + 1] * axes[3 + c]));
      });
    });
    const sides = rings.slice(1).flatMap((ring, i) => ring.flatMap((loop, l) => loop.map((p, j) => {
      const next = (j + 1) % loop.length;
      return {loops: [[p, rings[i][l][j], rings[i][l][next], loop[next]]], round: loop.length > 12};
    })));
    const start = rings[0].map(loop => [...loop].reverse());
    return [...sides, {loops: start, end: true}, {loops: rings.at(-1), end: true}];
  }
  const cross = (a, b) => a.map((_, i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
  const sum = vectors => [0, 1, 2].map(i => vectors.reduce((x, v) => x + v[i], 0));
  const normalOf = loop => sum(loop.map((p, j) => cross(p, loop[(j + 1) % loop.length])));

  // One sphere holds every state, so the picture keeps its scale as it turns and moves.
  const all = unloaded.flat().concat(poses.flat(3));
  const centre = [0, 1, 2].map(i => (all.reduce((x, p) => Math.min(x, p[i]), Infinity) +
                                     all.reduce((x, p) => Math.max(x, p[i]), -Infinity)) / 2);
  const offset = p => p.map((x, i) => x - centre[i]);
  const girth = scene.outlines.flat(3).reduce((r, x) => Math.max(r, Math.abs(x)), 0);
  const radius = girth + all.reduce((r, p) => Math.max(r, Math.hypot(...offset(p))), 1);
  let {right, up} = scene;

  function draw() {
    const width = canvas.clientWidth, height = canvas.clientHeight;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineJoin = pen.lineCap = "round";
    pen.font = "13px sans-serif";
    const scale = 0.47 * Math.min(width, height) / radius;
    const seen = p => [width / 2 + scale * dot(right, offset(p)), height / 2 - scale * dot(up, offset(p))];
    const trace = line => { pen.beginPath(); line.forEach(p => pen.lineTo(...p)); };
    const stroke = (line, colour, thickness) => {
      trace(line);
      pen.strokeStyle = colour;
      pen.lineWidth = thickness;
      pen.stroke();
    };
    const bold = unloaded.length > 40 ? 1 : 2.2;
    for (const axis of unloaded) stroke(axis.map(seen), "#bbbbbb", 0.7 * bold);
    const faces = scene.states[slider.value].members.map((lines, m) => facesOf(lines, scene.outlines[m]));
    for (const lines of poses[slider.value].filter((_, m) => faces[m].length === 0)) {
      const [axis, fin] = lines.map(line => line.map(seen));
      pen.fillStyle = "#0072b240";
      let rib = [Infinity, 0];
      fin.forEach((tip, i) => {
        if (i > 0) { trace([axis[i - 1], axis[i], tip, fin[i - 1]]); pen.fill(); }
        if (Math.hypot(axis[i][0] - rib[0], axis[i][1] - rib[1]) < 7) return;
        rib = axis[i];
        stroke([rib, tip], "#0072b2", 0.6);
      });
      stroke(fin, "#0072b2", 0.8);
      stroke(axis, "#0072b2", bold);
    }
    // The faces that look towards the eye, from the farthest to the nearest.
    const eye = cross(right, up), lamp = eye.map((x, i) => 0.5 * x + 0.8 * up[i] - 0.33 * right[i]);
    const shown = faces.flat().map(face => ({...face, normal: normalOf(face.loops[0]),
      depth: dot(eye, sum(face.loops[0])) / face.loops[0].length}));
    for (const face of shown.filter(f => dot(f.normal, eye) > 0).sort((a, b) => a.depth - b.depth)) {
      const loops = face.loops.map(loop => loop.map(seen));
      pen.beginPath();
      for (const loop of loops) { pen.moveTo(...loop.at(-1)); loop.forEach(p => pen.lineTo(...p)); }
      pen.fillStyle = pen.strokeStyle = `hsl(202, 65%, ${55 + 25 * dot(lamp, face.normal) / Math.hypot(...face.normal)}%)`;
      pen.lineWidth = 0.6;
      pen.fill();
      if (face.end) pen.strokeStyle = "#004a75";
      pen.stroke();
      if (!face.end && !face.round) for (const k of [0, 2]) stroke(loops[0].slice(k, k + 2), "#004a75", 0.5);
    }
    pen.fillStyle = "#555555";
    for (const node of scene.nodes) {
      const [x, y] = seen(node.at);
      if (node.supported) pen.fillRect(x - 3.5, y - 3.5, 7, 7);
      pen.fillText(node.name, x + 7, y + 15);
    }
    ["x", "y", "z"].forEach((name, i) => {
      const at = reach => [40 + reach * right[i], height - 40 - reach * up[i]];
      stroke([at(0), at(22)], "#777777", 1);
      pen.fillText(name, at(30)[0] - 3, at(30)[1] + 4);
    });
    output.textContent = scene.states[slider.value].label;
    slider.setAttribute("aria-valuetext", output.textContent);
  }

  function turn(across, down) {
    [right, up] = [right, turned(up, right, -down)].map(v => turned(v, scene.vertical, -across));
    draw();
  }

  let last = null;
  canvas.onpointerdown = event => { last = event; canvas.setPointerCapture(event.pointerId); };
  canvas.onpointerup = canvas.onpointercancel = () => { last = null; };
  canvas.onpointermove = event => {
    if (!last) return;
    turn((event.clientX - last.clientX) / 100, (event.clientY - last.clientY) / 100);
    last = event;
  };
  canvas.onkeydown = event => {
    const way = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}[event.key];
    if (!way) return;
    event.preventDefault();
    turn(way[0] / 10, way[1] / 10);
  };
  slider.oninput = draw;
  reset.onclick = () => { ({right, up} = scene); draw(); };
  figure.hidden = false;
  new ResizeObserver(draw).observe(canvas);
})(document.currentScript.parentElement);
)js";

}  // namespace equipath::reports

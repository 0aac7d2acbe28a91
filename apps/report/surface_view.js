// Shows the surface of apps/report/surface.cpp. It fills the triangles itself, into a depth buffer,
// since they are few and a cluster's browser often has no WebGL.
(() => {
  "use strict";

  const figure = document.getElementById("surface");
  const canvas = figure.querySelector("canvas");
  const choice = figure.querySelector("select");
  const data = JSON.parse(document.getElementById("surface-data").textContent);

  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  function words(text) {
    const pairs = bytes(text);
    return Uint16Array.from({ length: pairs.length / 2 }, (_, i) => pairs[2 * i] | (pairs[2 * i + 1] << 8));
  }
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

  // The points are centred, and their box has a longest side of one.
  const points = Float32Array.from(words(data.points), (word) => word / 65535 - 0.5);
  const corners = words(data.corners);
  const fields = data.fields.map(bytes);
  const palette = bytes(data.palette);
  const normals = findNormals();
  // For each point: its column and row, its height toward the eye, and how squarely it faces that.
  const projected = new Float32Array((4 * points.length) / 3);

  /** The rows of `axes` point to the right, upward and at the eye. Lengths are in canvas widths. */
  let view;

  function findNormals() {
    const sums = new Float32Array(points.length);
    const edge = (from, to) => [0, 1, 2].map((k) => points[3 * to + k] - points[3 * from + k]);
    for (let i = 0; i < corners.length; i += 3) {
      const normal = cross(edge(corners[i], corners[i + 1]), edge(corners[i], corners[i + 2]));
      for (let k = 0; k < 9; ++k) sums[3 * corners[i + Math.floor(k / 3)] + (k % 3)] += normal[k % 3];
    }
    for (let i = 0; i < sums.length; i += 3) {
      const length = Math.hypot(sums[i], sums[i + 1], sums[i + 2]) || 1;
      for (let k = i; k < i + 3; ++k) sums[k] /= length;
    }
    return sums;
  }

  /** Half the surface's extent along a direction. */
  function reach(direction) {
    let most = 1e-6;
    for (let i = 0; i < points.length; i += 3) {
      most = Math.max(most, Math.abs(dot(direction, points.subarray(i, i + 3))));
    }
    return most;
  }

  /** Lays the longest side across the page, and fills that. */
  function resetView() {
    const axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    if (!data.flat) axes.sort((a, b) => reach(b) - reach(a));
    view = { axes: [axes[0], axes[1], cross(axes[0], axes[1])], zoom: 1, shift: [0, 0] };
    if (!data.flat) turn(0.45, 0.3);
    const aspect = canvas.clientHeight / canvas.clientWidth;
    view.zoom = 0.45 * Math.min(1 / reach(view.axes[0]), aspect / reach(view.axes[1]));
  }

  /** By angles that move the near side to the right and downward. */
  function turn(right, down) {
    for (const [k, angle] of [[0, right], [1, -down]]) {
      const [a, b, cos, sin] = [view.axes[k], view.axes[2], Math.cos(angle), Math.sin(angle)];
      view.axes[k] = a.map((_, i) => cos * a[i] + sin * b[i]);
      view.axes[2] = a.map((_, i) => cos * b[i] - sin * a[i]);
    }
  }

  /** The place `around` stays where it is. */
  function zoom(factor, around) {
    const next = Math.min(Math.max(view.zoom * factor, 0.05), 500);
    view.shift = view.shift.map((shift, k) => around[k] + ((shift - around[k]) * next) / view.zoom);
    view.zoom = next;
  }

  function drag(by, moves) {
    if (moves || data.flat) view.shift = view.shift.map((shift, k) => shift + by[k]);
    else turn(6 * by[0], 6 * by[1]);
  }

  function project(width, height) {
    const [right, up, eye] = view.axes;
    const along = (axis, list, i) => axis[0] * list[i] + axis[1] * list[i + 1] + axis[2] * list[i + 2];
    for (let i = 0, j = 0; i < points.length; i += 3, j += 4) {
      projected[j] = width * (0.5 + view.shift[0] + view.zoom * along(right, points, i));
      projected[j + 1] = height / 2 + width * (view.shift[1] - view.zoom * along(up, points, i));
      projected[j + 2] = along(eye, points, i);
      projected[j + 3] = Math.abs(along(eye, normals, i));
    }
  }

  /** Fills the pixels whose centres lie in the triangle of the points a, b and c. */
  function fill(image, depths, values, a, b, c) {
    const { width, height, data: pixels } = image;
    const p = projected;
    const x0 = p[4 * a], x1 = p[4 * b], x2 = p[4 * c];
    const y0 = p[4 * a + 1], y1 = p[4 * b + 1], y2 = p[4 * c + 1];
    const area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
    if (area === 0) return;
    const left = Math.max(Math.ceil(Math.min(x0, x1, x2)), 0);
    const right = Math.min(Math.max(x0, x1, x2), width - 1);
    const bottom = Math.min(Math.max(y0, y1, y2), height - 1);
    for (let y = Math.max(Math.ceil(Math.min(y0, y1, y2)), 0); y <= bottom; ++y) {
      for (let x = left; x <= right; ++x) {
        const v = ((x - x0) * (y2 - y0) - (x2 - x0) * (y - y0)) / area;
        const w = ((x1 - x0) * (y - y0) - (x - x0) * (y1 - y0)) / area;
        const u = 1 - v - w;
        if (u < -1e-9 || v < -1e-9 || w < -1e-9) continue;
        const pixel = y * width + x;
        const depth = u * p[4 * a + 2] + v * p[4 * b + 2] + w * p[4 * c + 2];
        if (depth <= depths[pixel]) continue;
        depths[pixel] = depth;
        const colour = 3 * Math.round(u * values[a] + v * values[b] + w * values[c]);
        const facing = u * p[4 * a + 3] + v * p[4 * b + 3] + w * p[4 * c + 3];
        // Shade shows the shape in light colours, and a sheen in dark ones.
        const sheen = data.flat ? 0 : 0.14 * facing * facing * facing * facing;
        const light = (0.6 + 0.4 * facing) * (1 - sheen);
        for (let k = 0; k < 3; ++k) pixels[4 * pixel + k] = light * palette[colour + k] + 255 * sheen;
        pixels[4 * pixel + 3] = 255;
      }
    }
  }

  /** With `fineness` pixels to one of the page's. */
  function draw(fineness) {
    canvas.width = Math.max(1, Math.round(fineness * canvas.clientWidth));
    canvas.height = Math.max(1, Math.round(fineness * canvas.clientHeight));
    const image = new ImageData(canvas.width, canvas.height);
    const depths = new Float32Array(image.width * image.height).fill(-Infinity);
    const values = fields[choice.selectedIndex];
    project(image.width, image.height);
    for (let i = 0; i < corners.length; i += 3) {
      fill(image, depths, values, corners[i], corners[i + 1], corners[i + 2]);
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
  }

  let frame, pause;
  /** Quickly now, and finely once the view rests. */
  function redraw() {
    cancelAnimationFrame(frame);
    clearTimeout(pause);
    frame = requestAnimationFrame(() => draw(1));
    pause = setTimeout(() => {
      cancelAnimationFrame(frame);
      draw(2);
    }, 200);
  }

  function showChoice() {
    figure.querySelectorAll(".legend").forEach((legend, i) => {
      legend.hidden = i !== choice.selectedIndex;
    });
  }

  /** From the middle of the canvas. */
  function placeOf(event) {
    const box = canvas.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width - 0.5, (event.clientY - box.top - box.height / 2) / box.width];
  }

  const pointers = new Map();
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeOf(event));
  });
  for (const name of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(name, (event) => pointers.delete(event.pointerId));
  }
  canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = placeOf(event);
    const other = [...pointers.values()].find((place) => place !== before);
    pointers.set(event.pointerId, now);
    if (other) {
      const apart = (place) => Math.hypot(place[0] - other[0], place[1] - other[1]) || 1e-3;
      drag(now.map((x, k) => (x - before[k]) / 2), true);
      zoom(apart(now) / apart(before), now.map((x, k) => (x + other[k]) / 2));
    } else {
      drag(now.map((x, k) => x - before[k]), event.shiftKey || event.buttons > 1);
    }
    redraw();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode === 0 ? 0.002 : 0.05)), placeOf(event));
    redraw();
  }, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
    if ((!step && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (step) drag(step.map((x) => 0.03 * x), event.shiftKey);
    else zoom(factor, [0, 0]);
    redraw();
  });
  canvas.addEventListener("dblclick", () => {
    resetView();
    redraw();
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  choice.addEventListener("change", () => {
    showChoice();
    redraw();
  });
  window.addEventListener("resize", redraw);

  canvas.hidden = false;
  showChoice();
  resetView();
  draw(2);
})();

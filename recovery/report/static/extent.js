// The part of an axis that is in view: of the times, a corridor's places, or a chart's rows.

const ZOOM_FACTOR = 1.6;
const EDGE = 0.025; // the share at each end that is hardly in view

const clamped = (value, least, most) => Math.min(Math.max(value, least), most);

class Extent {
  // It never shows less than `least`. With `round`, its ends are rounded, as to whole rows.
  constructor(whole, least, round = (value) => value) {
    Object.assign(this, { least, round });
    this.reset(whole);
  }

  reset(whole = this.whole) {
    this.whole = whole;
    [this.start, this.end] = whole;
    this.isZoomed = false;
  }

  get size() {
    return this.end - this.start;
  }

  get range() {
    return [this.start, this.end];
  }

  allowedSize(size) {
    return clamped(this.round(size), this.least, this.whole[1] - this.whole[0]);
  }

  show(start, end) {
    const size = this.allowedSize(end - start);
    this.start = clamped(this.round(start), this.whole[0], this.whole[1] - size);
    this.end = this.start + size;
  }

  zoomTo(start, end) {
    this.isZoomed = true;
    this.show(start, end);
  }

  // A factor above 1 shows more. The value `about` stays where it is.
  zoom(factor, about = this.start + this.size / 2) {
    const size = this.allowedSize(this.size * factor);
    const start = about - ((about - this.start) * size) / this.size;
    this.zoomTo(start, start + size);
  }

  shift(share) {
    this.show(this.start + share * this.size, this.end + share * this.size);
  }

  overlaps(from, to = from) {
    return to >= this.start && from <= this.end;
  }

  // Moves, and widens if it must, to have all from one value to another well in view.
  reveal(from, to = from) {
    const edge = this.round(EDGE * this.size);
    if (this.start + edge <= from && to <= this.end - edge) return;
    const size = Math.max(this.size, 1.2 * (to - from));
    const start = from - (size - (to - from)) / 3;
    this.show(start, start + size);
  }
}

// The buttons that move and zoom an extent. `ways` has a symbol and a title for back, and for on.
function zoomButtons(name, extent, draw, ways, stride) {
  const acting = (act) => () => {
    act();
    draw();
  };
  const [back, on] = ways.map(([symbol, title], at) =>
    symbolButton(
      symbol,
      title,
      acting(() => extent.shift(at ? stride : -stride)),
    ),
  );
  const out = symbolButton(
    "−",
    `${name}: zoom out`,
    acting(() => extent.zoom(ZOOM_FACTOR)),
  );
  const into = symbolButton(
    "+",
    `${name}: zoom in`,
    acting(() => extent.zoom(1 / ZOOM_FACTOR)),
  );
  const label = element("output");
  return {
    control: element("span", { className: "zoom" }, label, out, into, back, on),
    update(text = name) {
      const rounding = extent.size / 1e6;
      label.value = text;
      back.disabled = extent.start <= extent.whole[0] + rounding;
      on.disabled = extent.end >= extent.whole[1] - rounding;
      out.disabled = back.disabled && on.disabled;
      into.disabled = extent.size <= extent.least + rounding;
    },
  };
}

// Tooltips: the values of every line at the pointer's position, or those of the nearest dot.
"use strict";

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const hover = (() => {
  const DOT_REACH = 30;
  const tooltip = document.getElementById("tooltip");
  const crosshair = document.getElementById("crosshair");

  // Vega binds each scene item to its SVG node, and a group's origin is that of its items.
  function panelUnder(event) {
    for (const background of event.currentTarget.querySelectorAll("path.background")) {
      const node = background.parentNode;
      const items = (node.__data__?.items ?? [])
        .filter((mark) => mark.marktype !== "group" || mark.name?.endsWith("pathgroup"))
        .flatMap(describedItems);
      if (!items.length) continue;
      const box = background.getBoundingClientRect();
      const isInside = event.clientY >= box.top - 8 && event.clientY <= box.bottom + 8
        && event.clientX >= box.left - 8 && event.clientX <= box.right + 8;
      if (isInside) return { items, box, transform: node.getScreenCTM() };
    }
    return null;
  }

  function describedItems(mark) {
    if (mark.marktype === "group") {
      return mark.items.flatMap((group) => group.items.flatMap(describedItems));
    }
    return mark.items.filter((item) => item.tooltip && item.defined !== false);
  }

  function nearest(items, distance) {
    return items.reduce((best, item) => (distance(item) < distance(best) ? item : best));
  }

  function fill(items) {
    const { at, name, ...values } = items[0].tooltip;
    const headings = Object.keys(values);
    const cell = (tag, text) => element(tag, { className: "number" }, text);
    const rows = items.map((item) => {
      const label = element("td", {}, item.tooltip.name);
      label.style.borderColor = item.stroke ?? item.fill;
      return element("tr", {}, label, ...headings.map((key) => cell("td", item.tooltip[key])));
    });
    const head = element("tr", {}, element("th"), ...headings.map((key) => cell("th", key)));
    tooltip.replaceChildren(element("b", {}, at), element("table", {}, head, ...rows));
  }

  function show(event) {
    const panel = panelUnder(event);
    if (!panel) return hide();
    const { items, box, transform } = panel;
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(transform.inverse());
    const isLine = items[0].mark.marktype === "line";
    const distance = (item) => Math.hypot(item.x - pointer.x, isLine ? 0 : item.y - pointer.y);
    const closest = nearest(items, distance);
    if (!isLine && distance(closest) > DOT_REACH) return hide();

    fill(items.filter((item) => item.tooltip.at === closest.tooltip.at));
    tooltip.hidden = false;
    crosshair.hidden = !isLine;
    const x = new DOMPoint(closest.x, 0).matrixTransform(transform).x;
    Object.assign(crosshair.style, { left: `${x}px`, top: `${box.top}px`, height: `${box.height}px` });
    const { offsetWidth: width, offsetHeight: height } = tooltip;
    const fitsRight = x + 14 + width < document.documentElement.clientWidth;
    tooltip.style.left = `${fitsRight ? x + 14 : Math.max(8, x - 14 - width)}px`;
    tooltip.style.top = `${Math.max(8, event.clientY - height - 14)}px`;
  }

  function hide() {
    tooltip.hidden = crosshair.hidden = true;
  }

  addEventListener("scroll", hide, { passive: true });
  return (chart) => {
    chart.addEventListener("pointermove", show);
    chart.addEventListener("pointerdown", show);
    // A finger leaves as soon as it lifts, before the values could be read.
    chart.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  };
})();

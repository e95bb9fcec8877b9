// Applies the reader's choice to the text, the tables and the figures.
"use strict";

(async () => {
  const report = await unpack(document.getElementById("payload").textContent);
  const bar = choiceBar(report, update);
  const drawFigure = figurePainter(report, bar);
  const barBottom = () => document.getElementById("selectors").getBoundingClientRect().bottom;
  let latestUpdate = 0;
  let drawing = Promise.resolve();
  let resizeTimer;

  async function unpack(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return JSON.parse(await new Response(stream).text());
  }

  // What the reader is looking at stays where it is, however the page above it changes.
  async function holdingPlace(change) {
    const isInView = (node) => node.getBoundingClientRect().bottom > barBottom() + innerHeight / 5;
    const anchor = scrollY && [...document.querySelectorAll(".heading, figure, .table")].find(isInView);
    const depth = () => anchor.getBoundingClientRect().top + scrollY;
    const before = anchor && depth();
    await change();
    if (anchor?.offsetHeight) scrollBy(0, depth() - before);
  }

  function showText(choice) {
    for (const node of document.querySelectorAll("[data-when]")) {
      node.hidden = !matches(choice, JSON.parse(node.dataset.when));
    }
    for (const table of document.querySelectorAll(".table")) showTable(table, bar);
  }

  function distanceFromView(node) {
    const { top, bottom } = node.getBoundingClientRect();
    return Math.max(0, top - innerHeight, -bottom);
  }

  // Figures are drawn one at a time, the nearest first, so that the page answers at once.
  async function update() {
    const thisUpdate = ++latestUpdate;
    const choice = bar.current();
    document.body.setAttribute("aria-busy", true);
    await drawing;
    await holdingPlace(() => showText(choice));
    const waiting = [...document.querySelectorAll("figure")];
    while (waiting.length && thisUpdate === latestUpdate) {
      waiting.sort((a, b) => distanceFromView(a) - distanceFromView(b));
      await (drawing = holdingPlace(() => drawFigure(waiting.shift(), choice)).catch(console.error));
      await new Promise((resume) => setTimeout(resume));
    }
    if (thisUpdate === latestUpdate) document.body.setAttribute("aria-busy", false);
  }

  async function copy(button) {
    const source = button.previousElementSibling;
    try {
      await navigator.clipboard.writeText(source.textContent.replaceAll("\u00a0", " "));
      button.textContent = "Copied";
    } catch {
      // A page that is served without https has no clipboard.
      getSelection().selectAllChildren(source);
      button.textContent = "Press Ctrl+C";
    }
    setTimeout(() => (button.textContent = "Copy"), 3000);
  }

  for (const button of document.querySelectorAll(".copy")) button.onclick = () => copy(button);
  // Following the link would put its target in the address, in place of the choice.
  for (const link of document.querySelectorAll("nav a")) {
    link.onclick = (event) => {
      event.preventDefault();
      const section = Object.assign(document.querySelector(link.hash), { tabIndex: -1 });
      section.scrollIntoView();
      section.focus({ preventScroll: true });
    };
  }
  addEventListener("resize", () => {
    clearTimeout(resizeTimer);
    resizeTimer = setTimeout(update, 150);
  });
  update();
})();

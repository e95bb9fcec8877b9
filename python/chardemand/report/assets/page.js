// Applies the reader's choice to the text and the tables, and draws the figures.
"use strict";

(async () => {
  const FOLDED_ROWS = 12;
  const MIN_PANEL_WIDTH = 300;
  const AXIS_WIDTH = 60;
  const TOLERATED_MISFIT = 0.04;
  const form = document.getElementById("selectors");
  const picker = form.querySelector(".picker details");
  const report = await unpack(document.getElementById("payload").textContent);
  const drawn = new Map();
  let latestUpdate = 0;
  let resizeTimer;

  async function unpack(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return JSON.parse(await new Response(stream).text());
  }

  const options = () => report.specifications[form.elements.specification.selectedIndex];

  function currentChoice() {
    return {
      specification: options().name,
      window_months: Number(form.elements.window_months.value),
      kind: form.elements.kind.value,
      estimator: form.elements.estimator.value,
      characteristic: options().shown,
    };
  }

  function offerOptions() {
    const own = options();
    const kept = Number(form.elements.window_months.value);
    form.elements.window_months.replaceChildren(
      ...own.lengths.map((n) => new Option(`${n} months`, n, false, n === kept)),
    );
    const boxes = own.characteristics.map((name) =>
      element("input", { type: "checkbox", checked: own.shown.includes(name) }),
    );
    const container = picker.querySelector(".boxes");
    container.replaceChildren(...boxes.map((box, i) => element("label", {}, box, own.characteristics[i])));
    container.onchange = () => (own.shown = own.characteristics.filter((_, i) => boxes[i].checked));
    picker.querySelector("input[type=search]").value = "";
  }

  function matches(keys, wanted) {
    return Object.entries(wanted).every(([key, value]) => [value].flat().includes(keys[key]));
  }

  function showTable(table) {
    const rows = [...table.querySelectorAll("tbody tr:not([hidden])")];
    table.hidden = !rows.length;
    table.querySelector(".chosen").textContent = describe(JSON.parse(rows[0]?.dataset.when ?? "{}"));
    const more = table.querySelector(".more");
    const isFolded = rows.length > FOLDED_ROWS + 2 && !table.dataset.isUnfolded;
    rows.forEach((row, i) => row.classList.toggle("folded", isFolded && i >= FOLDED_ROWS));
    const frame = table.querySelector(".frame");
    frame.classList.remove("stacked");
    if (frame.scrollWidth > frame.clientWidth) {
      const headings = [...table.querySelectorAll("th")].map((heading) => heading.textContent);
      for (const row of rows) headings.forEach((text, i) => (row.cells[i].dataset.label = text));
      frame.classList.add("stacked");
    }
    Object.assign(more, { hidden: !isFolded, textContent: `Show all ${rows.length} rows` });
    more.onclick = () => {
      table.dataset.isUnfolded = "true";
      showTable(table);
    };
  }

  function showText(choice) {
    for (const node of document.querySelectorAll("[data-when]")) {
      node.hidden = !matches(choice, JSON.parse(node.dataset.when));
    }
    document.querySelectorAll(".table").forEach(showTable);
    const { shown, characteristics } = options();
    picker.querySelector("summary").textContent = `${shown.length} of ${characteristics.length}`;
  }

  function wantedBy(plot, choice) {
    return { ...Object.fromEntries(plot.follows.map((key) => [key, choice[key]])), ...plot.fixed };
  }

  function rowsOf(plot, wanted) {
    return report.series[plot.dataset]
      .filter((series) => matches(series.keys, wanted))
      .filter(({ columns }) => !plot.requires || columns[plot.requires].some((value) => value !== null))
      .flatMap(({ keys, columns }) => {
        const names = Object.keys(columns);
        return columns[names[0]].map((_, i) => {
          const row = { ...keys };
          for (const name of names) row[name] = columns[name][i];
          return row;
        });
      });
  }

  function sqlOf(plot, wanted) {
    const literal = (value) => (typeof value === "number" ? value : `'${value.replaceAll("'", "''")}'`);
    const conditions = Object.entries(wanted).map(([key, value]) =>
      Array.isArray(value) ? `${key} in (${value.map(literal).join(", ") || "null"})` : `${key} = ${literal(value)}`,
    );
    if (!conditions.length) return `${plot.sql};`;
    const indented = plot.sql.replaceAll(/^/gm, "    ");
    return `select * from (\n${indented}\n)\nwhere ${conditions.join("\n    and ")};`;
  }

  function describe(wanted) {
    const label = (name) => form.elements[name].selectedOptions[0]?.text;
    return [
      wanted.specification && `Specification: ${wanted.specification}`,
      wanted.window_months && `${wanted.window_months}-month windows`,
      wanted.kind && `standard errors: ${label("kind").replace(/^Cl|^H/, (start) => start.toLowerCase())}`,
      wanted.estimator && `${wanted.estimator} fixed effects`,
    ].filter(Boolean).join(" · ");
  }

  // Unlike Vega's own legend, this one wraps on a narrow screen. A click hides or shows a series.
  function legendOf(view, rows) {
    const colour = view.scale("color");
    const entries = colour.domain().map((name) => {
      const swatch = element("i");
      swatch.style.color = colour(name);
      const ariaPressed = String(!view.signal("hidden").includes(name));
      const button = element("button", { type: "button", ariaPressed }, swatch, name);
      button.onclick = () => {
        const hidden = view.signal("hidden");
        const wasHidden = hidden.includes(name);
        button.ariaPressed = String(wasHidden);
        view.signal("hidden", wasHidden ? hidden.filter((other) => other !== name) : [...hidden, name]);
        view.runAsync();
      };
      return button;
    });
    const compared = report.sources[1];
    if (rows.some((row) => row.source === compared)) {
      const mark = view.container().querySelector(".mark-line path[stroke-dasharray]") ? element("i") : "✚ ";
      entries.push(element("span", { className: "compared" }, mark, compared));
    }
    return entries;
  }

  async function drawPlot(container, plot, rows, title) {
    const width = container.clientWidth;
    const spec = { ...structuredClone(plot.spec), datasets: { [report.rows]: rows } };
    const panel = spec.facet ? spec.spec : spec;
    let columns = 1;
    if (spec.facet) {
      const nPanels = new Set(rows.map((row) => row[spec.facet.field])).size;
      const room = Math.max(1, Math.floor(width / MIN_PANEL_WIDTH));
      columns = spec.columns = Math.min(room, nPanels === 4 ? 2 : nPanels);
      spec.facet.header = { labelLimit: width / columns - AXIS_WIDTH };
    }
    panel.width = Math.floor(width / columns) - AXIS_WIDTH;
    const legend = element("div", { className: "legend" });
    const chart = element("div", { className: "chart" });
    container.append(legend, chart);
    const config = { ...report.theme, legend: { disable: true } };
    const { view } = await vegaEmbed(chart, spec, {
      config, mode: "vega-lite", renderer: "svg", actions: false, defaultStyle: false,
      tooltip: () => {},
    });
    // Only now is it known how much room the axes take. A small misfit is left to the style sheet.
    const spare = width - Number(chart.querySelector("svg").getAttribute("width"));
    if (Math.abs(spare) > TOLERATED_MISFIT * width) {
      view.signal(spec.facet ? "child_width" : "width", panel.width + Math.floor(spare / columns));
      await view.resize().runAsync();
    }
    Object.assign(chart, { role: "img", ariaLabel: title });
    if (spec.params.some(({ name }) => name === "hidden")) legend.append(...legendOf(view, rows));
    hover(chart);
    return view;
  }

  function whyEmpty(figure, wanted) {
    if (wanted.characteristic?.length === 0) return "Choose a characteristic above.";
    return `This choice has nothing to draw. ${figure.dataset.needs.replaceAll("`", "")}`;
  }

  async function drawFigure(figure, choice) {
    const plots = report.figures[figure.id];
    const wanted = plots.map((plot) => wantedBy(plot, choice));
    const holder = figure.querySelector(".plots");
    const state = JSON.stringify([wanted, holder.clientWidth]);
    if (drawn.get(figure)?.state === state) return;

    drawn.get(figure)?.views.forEach((view) => view.finalize());
    const views = [];
    drawn.set(figure, { state, views });
    figure.querySelector(".chosen").textContent = describe(Object.assign({}, ...wanted));
    const queries = new Set(plots.map((plot, i) => sqlOf(plot, wanted[i])));
    figure.querySelector("pre").textContent = [...queries].join("\n\n");
    // Hold the height while the plots are empty, or the page would jump.
    holder.style.minHeight = `${holder.offsetHeight}px`;
    const parts = plots
      .map((plot, i) => ({ plot, rows: rowsOf(plot, wanted[i]), node: element("div", { className: "plot" }) }))
      .filter(({ rows }) => rows.some((row) => row.source === report.sources[0]));
    holder.replaceChildren(...parts.map(({ node }) => node));
    if (!parts.length) holder.append(element("p", { className: "absent" }, whyEmpty(figure, wanted[0])));
    for (const { plot, rows, node } of parts) {
      views.push(await drawPlot(node, plot, rows, figure.querySelector("h3").innerText));
    }
    holder.style.minHeight = "";
  }

  function distanceFromView(node) {
    const { top, bottom } = node.getBoundingClientRect();
    return Math.max(0, top - innerHeight, -bottom);
  }

  // Figures are drawn one at a time, the nearest first, so that the page answers at once.
  async function update() {
    const thisUpdate = ++latestUpdate;
    const choice = currentChoice();
    document.body.ariaBusy = "true";
    showText(choice);
    const waiting = [...document.querySelectorAll("figure")];
    while (waiting.length) {
      waiting.sort((a, b) => distanceFromView(a) - distanceFromView(b));
      await drawFigure(waiting.shift(), choice).catch(console.error);
      await new Promise((resume) => setTimeout(resume));
      if (thisUpdate !== latestUpdate) return;
    }
    document.body.ariaBusy = "false";
  }

  form.onsubmit = (event) => event.preventDefault();
  form.onchange = (event) => {
    if (event.target.name === "specification") offerOptions();
    update();
  };
  picker.querySelector("input[type=search]").oninput = ({ target }) => {
    for (const label of picker.querySelectorAll("label")) {
      label.hidden = !label.textContent.toLowerCase().includes(target.value.toLowerCase());
    }
  };
  addEventListener("click", (event) => picker.contains(event.target) || (picker.open = false));
  addEventListener("keydown", (event) => event.key === "Escape" && (picker.open = false));
  addEventListener("resize", () => {
    clearTimeout(resizeTimer);
    resizeTimer = setTimeout(update, 150);
  });

  offerOptions();
  update();
})();

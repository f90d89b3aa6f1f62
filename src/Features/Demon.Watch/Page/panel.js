// One part of the page: a heading, a warning, a sentence, figures and a table. An update changes only what differs.
import { Plot } from "./plot.js";
import { element, setChildCount, setText } from "./text.js";

export class Panel {
  #article;
  #heading = element("h2");
  #warning = element("aside");
  #text = element("p");
  #figures = element("div", "figures");
  #columns = element("tr");
  #rows = element("tbody");
  #more = element("button");
  #table = element("div", "", element("div", "table", element("table", "", element("thead", "", this.#columns), this.#rows)), this.#more);
  #onChange;

  /** The server's name for what is shown. */
  version;
  expanded = false;

  /** By the names of their figures. */
  plots = new Map();

  /** onChange is called when the reader wants something else of the server. */
  constructor(article, onChange) {
    this.#article = article;
    this.#onChange = onChange;
    article.append(this.#heading, this.#warning, this.#text, element("div", "body", this.#figures, this.#table));
    this.#more.addEventListener("click", () => {
      this.expanded = !this.expanded;
      onChange();
    });
  }

  /** An update without content is what the panel shows already. No update means that the panel does not apply. */
  update(update) {
    this.#article.hidden = !update;
    this.version = update?.version;
    if (!update?.content) return;

    const { heading, warning, text, figures, ...table } = update.content;
    setText(this.#heading, heading);
    setText(this.#warning, warning);
    setText(this.#text, text);
    this.#showFigures(figures);
    this.#showTable(table);
  }

  markPoint(point) {
    for (const row of this.#rows.children) row.classList.toggle("chosen", row.point === point);
  }

  #showFigures(figures) {
    for (const [name, plot] of this.plots) {
      if (figures.some(figure => figure.name === name)) continue;
      plot.remove();
      this.plots.delete(name);
    }

    this.#figures.hidden = figures.length === 0;
    for (const figure of figures) {
      if (!this.plots.has(figure.name)) {
        this.plots.set(figure.name, new Plot(this.#onChange));
        this.#figures.append(this.plots.get(figure.name).element);
      }
      this.plots.get(figure.name).show(figure);
    }
  }

  #showTable({ columns, rows, rowCount }) {
    this.#table.hidden = rows.length === 0;
    setChildCount(this.#columns, columns.length, () => element("th")).forEach((cell, i) => setText(cell, columns[i]));
    setChildCount(this.#rows, rows.length, () => element("tr")).forEach((shown, i) => showRow(shown, rows[i]));
    const all = rowCount > rows.length ? `Show all ${rowCount.toLocaleString("en")}` : null;
    setText(this.#more, this.expanded ? "Show fewer" : all);
  }
}

function showRow(shown, { cells, point, alarming }) {
  shown.classList.toggle("alarming", alarming);
  shown.point = point;
  setChildCount(shown, cells.length, () => element("td")).forEach((cell, i) => {
    if (i > 0 || point === null) return setText(cell, cells[i]);
    const [link] = setChildCount(cell, 1, () => element("a"));
    link.href = `#${encodeURIComponent(point)}`;
    setText(link, cells[i]);
  });
}

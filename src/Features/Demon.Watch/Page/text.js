// Text and numbers for the page. Nothing here or elsewhere writes markup, so names and messages stay text.

// The server marks a subscript, as in t_r, by these letters of the embedded font.
const subscript = /([\uE041-\uE07A]+)/;
const subscriptOffset = 0xE000;

export function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function prose(text) {
  const lowered = part => String.fromCharCode(...[...part].map(letter => letter.charCodeAt(0) - subscriptOffset));
  return text.split(subscript).map((part, i) => (i % 2 === 1 ? element("sub", "", lowered(part)) : part));
}

/** Hides an element that has no text. Unchanged text is left alone, so that the reader can select it. */
export function setText(target, text) {
  target.hidden = text == null;
  if (target.shownText === text) return;
  target.shownText = text;
  target.replaceChildren(...prose(text ?? ""));
}

/** Gives an element so many children, and keeps those that it has. */
export function setChildCount(parent, count, make) {
  while (parent.children.length > count) parent.lastElementChild.remove();
  for (let i = parent.children.length; i < count; i++) parent.append(make());
  return [...parent.children];
}

/** As in the reports: 0.25, −3 or 1.5×10⁹. */
export function number(value, digits = 6) {
  const [mantissa, power] = value.toExponential(digits - 1).split("e").map(Number);
  const signed = plain => String(plain).replace("-", "−");
  if (power >= -4 && power < 6) return signed(Number(value.toPrecision(digits)));
  const raised = [...String(power)].map(digit => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit])).join("");
  return mantissa === 1 ? `10${raised}` : `${signed(mantissa)}×10${raised}`;
}

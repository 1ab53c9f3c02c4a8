/** Search, which is all that the page needs a script for. The index lists the entries in the same order. */
export const SCRIPT: string = String.raw`
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const [input] = all("input");
const [status] = all("[role=status]");
const items = all("nav li");
const entries = all("article").map((article, index) => ({
  article,
  item: items[index],
  name: fold(items[index].textContent),
  text: fold(all("h3, .label, .prose", article).map((part) => part.textContent).join(" ")),
  iri: fold(all(".iri", article)[0].textContent),
}));
let matches = entries;

function search(query) {
  const words = fold(query).split(/\s+/).filter(Boolean);
  for (const { article, item, text, iri } of entries) {
    article.hidden = item.hidden = !words.every((word) => text.includes(word) || iri === word);
  }
  matches = entries.filter(({ article }) => !article.hidden);
  for (const section of all(".entries, nav section")) {
    section.hidden = !section.querySelector("article:not([hidden]), li:not([hidden])");
  }
  for (const part of all(".introduction, .overview")) part.hidden = words.length > 0;
  const count = matches.length === 1 ? "1 term matches" : (matches.length || "No") + " terms match";
  status.textContent = words.length > 0 ? count + " “" + query.trim() + "”." : "";
}

function clear() {
  if (input.value !== "") search((input.value = ""));
}

input.hidden = false;
input.addEventListener("input", () => {
  search(input.value);
  scrollTo(0, 0);
});
input.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") clear();
  const query = fold(input.value.trim());
  if (key !== "Enter" || query === "") return;
  const best = matches.find(({ name }) => name === query) ?? matches.find(({ name }) => name.includes(query));
  (best ?? matches[0])?.item.firstChild.click();
});
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === input || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  input.focus();
});
// A link may lead to an entry that the search hides.
addEventListener("click", ({ target }) => target.closest?.("a[href^='#']") && clear());
addEventListener("hashchange", () => {
  clear();
  document.querySelector(":target")?.scrollIntoView();
});
`;

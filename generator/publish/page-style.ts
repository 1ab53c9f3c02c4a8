export const STYLE: string = `
:root {
  --paper: #faf9f6; --card: #fff; --well: #f4f2ed; --line: #e4e0d7; --wire: #b9b3a5;
  --ink: #211f2b; --soft: #625f6e; --type: #5638c9; --type-tint: #efebfe; --property: #0b6e62; --warning: #9a4a06;
  --mono: ui-monospace, "SF Mono", "Cascadia Code", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --paper: #131219; --card: #1b1a23; --well: #23222d; --line: #302e3c; --wire: #565368;
    --ink: #eceaf4; --soft: #a5a2b6; --type: #b7a6ff; --type-tint: #2a2448; --property: #66d6c2; --warning: #f5b56b;
  }
}
* { box-sizing: border-box; }
[hidden], dl:empty, [role=status]:empty { display: none !important; }
html { scroll-padding-top: 1.5rem; -webkit-text-size-adjust: 100%; }
body {
  display: grid; grid-template-columns: 16.5rem minmax(0, 1fr); max-width: 76rem; margin: 0 auto;
  background: var(--paper); color: var(--ink); overflow-wrap: anywhere;
  font: 1rem/1.6 Inter, system-ui, -apple-system, "Segoe UI", sans-serif;
}
a { color: var(--type); text-decoration: none; text-underline-offset: .2em; }
a:hover, footer a, .prose a { text-decoration: underline; }
a.property { color: var(--property); }
a.class, a.property, code { font-family: var(--mono); font-size: .875em; }
small { color: var(--soft); font-size: .8rem; font-weight: 400; white-space: nowrap; }
ul { margin: 0; padding: 0; list-style: none; }
:focus-visible { outline: 2px solid var(--type); outline-offset: 2px; border-radius: 4px; }

aside {
  position: sticky; top: 0; display: flex; flex-direction: column; gap: 1rem; height: 100vh;
  padding: 2rem 1.5rem 0; border-right: 1px solid var(--line);
}
.home { flex: none; overflow: hidden; color: inherit; font-weight: 650; text-overflow: ellipsis; white-space: nowrap; }
input {
  width: 100%; min-width: 0; padding: .45rem .75rem; border: 1px solid var(--wire); border-radius: 9px;
  background: var(--card); color: inherit; font: inherit;
}
input::placeholder { color: var(--soft); }
nav { margin: 0 -.6rem; padding-bottom: 2rem; overflow-y: auto; scrollbar-width: thin; }
nav h2, .eyebrow, thead th { color: var(--soft); font-size: .72rem; font-weight: 600; letter-spacing: .08em; text-transform: uppercase; }
nav h2 { display: flex; justify-content: space-between; margin: 1rem .6rem .3rem; }
nav a { display: block; padding: .2rem .6rem; overflow: hidden; border-radius: 6px; text-overflow: ellipsis; white-space: nowrap; }
nav a:hover { background: var(--well); text-decoration: none; }
nav a:focus-visible { outline-offset: -2px; }

main { padding: 2rem 3.5rem 3rem; }
main h2 { margin: 3rem 0 1rem; font-size: 1.4rem; font-weight: 650; letter-spacing: -.015em; }
.introduction { padding-top: 2rem; }
.eyebrow { margin: 0; color: var(--type); }
h1 { margin: .2rem 0 .8rem; font-size: clamp(2.2rem, 7vw, 3.4rem); line-height: 1.1; letter-spacing: -.035em; }
.introduction .prose { color: var(--soft); font-size: 1.2rem; }
.prose { max-width: 44rem; margin: .7rem 0; }
.files { display: flex; flex-wrap: wrap; gap: .6rem; margin-top: 1.5rem; }
.files a {
  display: block; padding: .4rem .9rem; border: 1px solid var(--line); border-radius: 9px;
  background: var(--card); font-size: .92rem; font-weight: 550;
}
.files a:hover { border-color: var(--type); text-decoration: none; }
.files small { margin-left: .3rem; }
dl { margin: 1rem 0 0; font-size: .94rem; }
dl div { display: grid; grid-template-columns: 8.5rem minmax(0, 1fr); padding: .12rem 0; }
dt { color: var(--soft); }
dd { margin: 0; }
pre { margin: 0; padding: 1rem 1.2rem; overflow-x: auto; border-radius: 10px; background: var(--well); line-height: 1.5; }
.key { color: var(--type); }
.string { color: var(--property); }

figure { margin: 0; }
figcaption, footer, [role=status] { color: var(--soft); font-size: .875rem; }
figcaption { margin-top: .6rem; }
footer { margin-top: 3rem; }
[role=status] { margin: 0 0 -1.5rem; }
.diagram, article { border: 1px solid var(--line); border-radius: 14px; background: var(--card); }
.diagram {
  max-height: 40rem; padding: 1.5rem; overflow: auto; scrollbar-width: thin;
  background-image: radial-gradient(var(--line) 1px, transparent 1px); background-size: 18px 18px;
}
svg { display: block; margin: 0 auto; }
svg path { fill: none; stroke: var(--wire); stroke-width: 1.5; }
svg .further { stroke-dasharray: 4 4; }
svg rect { fill: var(--well); stroke: var(--wire); }
svg text { fill: var(--soft); font: 13px var(--mono); text-anchor: middle; dominant-baseline: central; }
svg .own rect { fill: var(--type-tint); stroke: var(--type); }
svg .own text { fill: var(--type); }
svg a:hover { text-decoration: none; }
svg a:hover rect { stroke-width: 2; }

article { margin-bottom: 1rem; padding: 1.3rem 1.5rem; }
article:nth-of-type(n + 60) { content-visibility: auto; contain-intrinsic-size: auto 14rem; }
article:target { border-color: var(--type); box-shadow: 0 0 0 4px var(--type-tint); }
article header { display: flex; flex-wrap: wrap; align-items: center; gap: .2rem .7rem; }
h3 { margin: 0; font-size: 1.35rem; font-weight: 600; }
.label, .iri { color: var(--soft); }
.iri { font-size: .78rem; user-select: all; }
.badge { padding: .05rem .6rem; border-radius: 1rem; background: var(--well); color: var(--soft); font-size: .75rem; }
.deprecated { box-shadow: inset 0 0 0 1px; background: none; color: var(--warning); }
table { width: 100%; margin-top: 1.2rem; border-collapse: collapse; table-layout: fixed; font-size: .92rem; }
th, td { padding: .55rem 1.2rem .55rem 0; text-align: start; vertical-align: baseline; }
tr > :last-child { width: 44%; padding-right: 0; }
tbody th { font-weight: 400; }
tbody tr, details { border-top: 1px solid var(--line); }
dl + details, .prose + details { margin-top: 1.2rem; }
details:last-child { margin-bottom: -.6rem; }
summary { padding: .55rem 0; color: var(--soft); font-size: .9rem; cursor: pointer; }
summary:hover { color: var(--ink); }
details p { display: flex; flex-wrap: wrap; gap: .35rem; margin: 0 0 .9rem; }
details p > * { padding: .05rem .5rem; border-radius: 6px; background: var(--well); }
details pre { margin-bottom: .8rem; }

@media (max-width: 54rem) {
  html { scroll-padding-top: 4.8rem; }
  body { display: block; }
  aside {
    z-index: 1; flex-direction: row; align-items: center; height: auto; padding: .65rem 1rem;
    border: 0; border-bottom: 1px solid var(--line); background: var(--paper);
  }
  .home { max-width: 45%; }
  nav { display: none; }
  main { padding: 1rem 1rem 2rem; }
  .introduction { padding-top: 1rem; }
  article, .diagram, pre { padding: 1rem; }
  svg { zoom: .85; }
  pre { font-size: .85rem; }
  dl div { grid-template-columns: 7rem minmax(0, 1fr); }
  thead { display: none; }
  table, tbody { display: block; }
  tr { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 .7rem; padding: .55rem 0; }
  th, td { padding: 0; }
  tr > :last-child { width: 100%; }
}
@media print {
  body { display: block; }
  aside { display: none; }
  article { break-inside: avoid; }
  .diagram { max-height: none; }
}
`;

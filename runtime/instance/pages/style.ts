/** The one style sheet. It is sent inside each page, and the content security policy allows it by its hash. */
export const STYLE: string = `
:root { color-scheme: light dark; --page: #f6f4ef; --card: #fff; --ink: #1f2126; --faint: #5d626d; --line: #e2ded5;
  --accent: #4a3fc4; --wash: #eceafc; --on-accent: #fff; }
@media (prefers-color-scheme: dark) {
  :root { --page: #14151a; --card: #1d1f26; --ink: #ebeaf0; --faint: #a3a7b4; --line: #30333d;
    --accent: #b1aaff; --wash: #2a2850; --on-accent: #17152e; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 1.0625rem/1.55 system-ui, sans-serif;
  overflow-wrap: anywhere; }
main, body > footer { max-width: 42rem; margin: 0 auto; padding: 1.25rem 1rem; }
body > footer { padding-top: 0; color: var(--faint); font-size: .875rem; text-align: center; }
a { color: var(--accent); text-underline-offset: .15em; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
h1 { margin: 0; font-size: 1.625rem; line-height: 1.2; letter-spacing: -.01em; }
.card { margin-bottom: .875rem; padding: 1.125rem 1.25rem; border: 1px solid var(--line); border-radius: .875rem;
  background: var(--card); overflow: hidden; }
.card > :last-child { margin-bottom: 0; }
.banner { display: block; width: calc(100% + 2.5rem); height: 9rem; margin: -1.125rem -1.25rem 1.125rem;
  object-fit: cover; }
.who { display: flex; gap: .75rem; align-items: center; }
.who > div { min-width: 0; }
.who b, .who span { display: block; line-height: 1.3; }
.who a { color: inherit; text-decoration: none; }
.avatar { flex: none; display: grid; place-items: center; width: 2.75rem; height: 2.75rem; border-radius: 30%;
  background: var(--wash); color: var(--accent); font-weight: 700; object-fit: cover; }
.profile .who { gap: 1rem; }
.profile .avatar { width: 4.5rem; height: 4.5rem; font-size: 1.875rem; }
.faint, .post > footer { color: var(--faint); font-size: .9375rem; }
.handle { user-select: all; }
.counts, .post > footer { display: flex; flex-wrap: wrap; gap: .125rem 1.25rem; margin-top: .75rem; }
.counts b { color: var(--ink); }
.post > footer a { color: inherit; }
.post h2 { margin: .875rem 0 0; font-size: 1.25rem; line-height: 1.3; }
.focus { border-color: var(--accent); }
.focus .prose { font-size: 1.1875rem; }
.reply { margin-inline-start: 1.25rem; }
.prose { margin: .75rem 0; }
.prose > :first-child { margin-top: 0; }
.prose > :last-child { margin-bottom: 0; }
.prose :is(h1, h2, h3, h4, h5, h6) { margin: 1em 0 .25em; font-size: 1.05em; }
.prose blockquote { margin-inline: 0; padding-inline-start: 1rem; border-inline-start: 3px solid var(--line); }
.prose pre, .prose table { display: block; overflow-x: auto; }
.prose pre { padding: .75rem; border-radius: .5rem; background: var(--page); font-size: .875rem; }
dl.facts { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: .25rem 1rem; margin: .75rem 0;
  padding: .625rem .875rem; border-radius: .625rem; background: var(--page); font-size: .9375rem; }
.facts dt { color: var(--faint); }
.facts dd, .facts p { margin: 0; }
details { margin-top: .75rem; }
summary { padding: .5rem .875rem; border-radius: .625rem; background: var(--wash); cursor: pointer; }
.media { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(14rem, 100%), 1fr)); gap: .5rem;
  margin: .75rem 0; }
.media :is(img, video, audio) { width: 100%; max-height: 28rem; border-radius: .625rem; object-fit: cover; }
.poll { margin: .75rem 0; padding: 0; list-style: none; }
.poll li { display: grid; grid-template-columns: 1fr auto; gap: .125rem 1rem; margin-bottom: .5rem; }
progress { grid-column: span 2; width: 100%; height: .5rem; border: 0; border-radius: 1rem; appearance: none;
  background: var(--wash); overflow: hidden; }
::-webkit-progress-bar { background: var(--wash); }
::-webkit-progress-value { background: var(--accent); }
::-moz-progress-bar { background: var(--accent); }
.follow { margin-top: 1rem; padding-top: .875rem; border-top: 1px solid var(--line); }
.follow p { margin: .375rem 0 0; }
.follow div { display: flex; gap: .5rem; margin-top: .375rem; }
input, button, .button { padding: .55rem 1rem; border: 1px solid var(--faint); border-radius: .625rem; font: inherit; }
input { flex: 1; min-width: 0; background: var(--card); color: inherit; }
button, .button { display: inline-block; border-color: var(--accent); background: var(--accent);
  color: var(--on-accent); font-weight: 600; text-decoration: none; cursor: pointer; }
button { flex: none; }
.follow:first-child { margin: 0; padding: 0; border: 0; }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.more, .empty { padding: 1rem; text-align: center; }
`.replace(/\n */g, " ");

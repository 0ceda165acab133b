// The one stylesheet of a site. It is compiled in, so that the program needs no file beside it.
#pragma once

#include <string_view>

namespace equipath::reports {

inline constexpr std::string_view stylesheet = R"css(:root {
  color-scheme: light dark;
  --page: #fff; --ink: #1c2127; --faint: #59636e; --rule: #d9dee3; --panel: #f4f6f8;
  --link: #005f96; --good: #005f96; --bad: #b24400; --caution: #7a5600;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14181d; --ink: #e4e8ec; --faint: #9ba6b1; --rule: #333c46; --panel: #1e252c;
    --link: #6fc0f0; --good: #6fc0f0; --bad: #ff9a5c; --caution: #e9b949;
  }
}
* { box-sizing: border-box; }
body {
  margin: 0 auto; max-width: 74rem; padding: 0 1rem; background: var(--page); color: var(--ink);
  font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: break-word;
}
nav {
  display: flex; flex-wrap: wrap; gap: .25rem 1.25rem; padding: .9rem 0;
  border-bottom: 1px solid var(--rule);
}
nav a[aria-current=page] { color: var(--ink); border-bottom: 2px solid var(--link); }
a { color: var(--link); text-decoration: none; }
a:hover, p a, li a, dd a { text-decoration: underline; }
h1 { font-size: clamp(1.3rem, 4vw, 1.8rem); line-height: 1.25; margin: 1.5rem 0 .75rem; }
h2 { font-size: 1.25rem; margin: 2.25rem 0 .6rem; }
h3 { font-size: 1rem; margin: 1.5rem 0 .4rem; }
p, ul { max-width: 50rem; }
small, figcaption, footer, dt { color: var(--faint); }
footer { margin-top: 3rem; padding: 1rem 0; border-top: 1px solid var(--rule); font-size: .85rem; }
pre {
  padding: .6rem .8rem; border-radius: 6px; background: var(--panel); font-size: .85rem;
  white-space: pre-wrap; overflow-wrap: anywhere;
}
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .2rem 1rem; }
dd { margin: 0; max-width: 50rem; }
summary { cursor: pointer; margin: .6rem 0; color: var(--link); }

.badge {
  display: inline-block; padding: 0 .55em; border: 1px solid; border-radius: 1em;
  color: var(--faint); font-size: .85em; font-weight: 600; white-space: nowrap;
}
.good { color: var(--good); }
.good::before { content: "✓ "; }
.bad { color: var(--page); background: var(--bad); border-color: var(--bad); }
.bad::before { content: "✗ "; }
.caution { color: var(--caution); }
.caution::before { content: "! "; }
.lead { font-size: 1.2rem; }
.notes { max-width: 50rem; font-size: .85rem; }
.verdicts { display: grid; gap: .5rem 1.5rem; max-width: none; padding: 0; list-style: none; }
.verdicts li { display: flex; gap: .6rem; align-items: baseline; line-height: 1.35; }
.verdicts div { min-width: 0; }
.verdicts a:not(:hover) { text-decoration: none; }

.families { max-width: none; }
.families a { margin-right: .8rem; white-space: nowrap; }
.cards {
  display: grid; grid-template-columns: repeat(auto-fill, minmax(min(45%, 12.5rem), 1fr));
  gap: 1rem; max-width: none; margin: 0; padding: 0; list-style: none;
}
.cards a {
  display: flex; flex-direction: column; gap: .3rem; height: 100%; padding: .5rem .5rem .6rem;
  border: 1px solid var(--rule); border-radius: 8px; color: var(--ink); text-decoration: none;
  font-size: .9rem; line-height: 1.3; overflow-wrap: anywhere;
}
.cards a:hover, .cards a:focus-visible { border-color: var(--link); background: var(--panel); }
.cards div { margin-top: auto; padding-top: .2rem; }
.cards div b { white-space: nowrap; }
.thumbnail {
  display: block; width: 100%; aspect-ratio: 3 / 2; border-radius: 4px; background: #fff;
  fill: none; stroke-linecap: round; stroke-linejoin: round;
}
.thumbnail .dashed { stroke-dasharray: 12 12; }

.tables { display: flex; flex-wrap: wrap; gap: 0 2.5rem; }
.tables > * { max-width: 100%; }
.tables details { width: 100%; }
.scroll { overflow-x: auto; margin: .75rem 0; }
table { border-collapse: collapse; font-size: .875rem; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .5rem; border-bottom: 1px solid var(--rule); text-align: left; }
th { vertical-align: bottom; background: var(--panel); }
td { vertical-align: baseline; white-space: nowrap; }
tbody tr:hover { background: var(--panel); }
.number { text-align: right; }
td.prose { white-space: normal; min-width: 10rem; overflow-wrap: anywhere; }

.gallery {
  display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, max(24rem, 40%)), 1fr));
  gap: 1.25rem 1.5rem; margin: 1rem 0; align-items: start;
}
.gallery.small { grid-template-columns: repeat(auto-fill, minmax(min(100%, 20rem), 1fr)); }
figure { margin: 0; max-width: 36rem; break-inside: avoid; }
figure img, .viewer canvas {
  display: block; width: 100%; height: auto; background: #fff;
  border: 1px solid var(--rule); border-radius: 6px;
}
.viewer canvas { aspect-ratio: 5 / 4; cursor: grab; touch-action: pan-y; }
.viewer div { display: grid; grid-template-columns: 1fr auto; align-items: center; font-size: .85rem; }
.viewer input { grid-column: 1 / 3; margin: .6rem 0; }
.viewer button { font: inherit; }
figcaption { margin-top: .35rem; font-size: .85rem; }
.sources { white-space: nowrap; word-spacing: .3em; }

@media (max-width: 30rem) {
  nav { gap: .25rem .8rem; font-size: .9rem; }
  .cards { gap: .6rem; }
  dl { display: block; }
  dd { margin-bottom: .4rem; }
}
@media print {
  nav, .sources { display: none; }
  .scroll { overflow: visible; }
  table { font-size: .7rem; }
  th, td { padding: .15rem .3rem; }
}
)css";

}  // namespace equipath::reports

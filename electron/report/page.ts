import { markup, type Markup, type Part } from './markup';

const STYLE = markup`
body { max-width: 1000px; margin: 32px auto; padding: 0 16px; color: #11161d; font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
h1 { margin-bottom: 4px; overflow-wrap: anywhere; }
h2 { margin: 32px 0 8px; border-bottom: 2px solid; font-size: 18px; }
h3 { margin: 16px 0 4px; }
p { white-space: pre-wrap; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 3px 12px 3px 0; border-bottom: 1px solid #dde2e8; text-align: left; vertical-align: top; overflow-wrap: break-word; }
#signals :is(td, th):not(:first-child, :last-child) { text-align: right; }
#laps :is(td, th) { text-align: right; }
#summary th { width: 160px; }
.warning { padding: 6px 10px; border-left: 4px solid #8f5200; background: #fff3dc; }
figure { margin: 0; break-inside: avoid; }
figure ul { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 8px 0 0 8%; padding: 0; list-style: none; font-size: 12px; }
figure i { display: inline-block; width: 16px; margin-right: 5px; border-top: 4px solid; vertical-align: middle; }
.grid path { stroke: #dde2e8; }
.grid text { fill: #3d4653; font-size: 11px; }
.lines path { fill: none; stroke: currentColor; stroke-width: 1.4; stroke-linecap: round; stroke-linejoin: round; }
.s0 { color: #0060a8; } .s1 { color: #c84b00; } .s2 { color: #007a59; } .s3 { color: #a8437f; }
.s4 { color: #000; } .s5 { color: #9a6b00; } .s6 { color: #2f93cf; } .s7 { color: #6b6b6b; }
`;

export function table(headings: readonly string[], rows: readonly (readonly Part[])[], ifEmpty: string): Markup {
  if (rows.length === 0) return markup`<p>${ifEmpty}</p>`;
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<table><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr>\n${body}</table>`;
}

/** It needs no other file, and its policy lets it load or run nothing. */
export function page(title: string, warnings: readonly string[], sections: Record<string, Part>): string {
  const body = Object.entries(sections).map(
    ([heading, content]) =>
      content &&
      markup`<section id="${heading.toLowerCase().replaceAll(' ', '-')}"><h2>${heading}</h2>\n${content}</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: run report</title><style>${STYLE}</style></head>
<body><main><h1>${title}</h1>
${warnings.map((warning) => markup`<p class="warning">${warning}</p>`)}
${body}</main></body></html>
`.text;
}

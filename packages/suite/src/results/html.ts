// Self-contained pages. Every value put into a template is escaped, unless it is markup already.
export interface Markup {
  readonly markup: string;
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

export const escapeText = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

function render(content: Content): string {
  if (content === undefined || content === false) return "";
  if (typeof content !== "object") return escapeText(String(content));
  return "markup" in content ? content.markup : content.map(render).join("");
}

export function tagged(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return { markup: parts.map((part, i) => part + render(values[i])).join("") };
}

export function htmlTable(header: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  const head = header.length > 0 && tagged`<thead><tr>${header.map((cell) => tagged`<th>${cell}</th>`)}</tr></thead>`;
  const body = rows.map((row) => tagged`<tr>${row.map((cell) => tagged`<td>${cell}</td>`)}</tr>\n`);
  return tagged`<div class="wide"><table>${head}<tbody>${body}</tbody></table></div>`;
}

const style = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff; margin: 0 auto; padding: 1.5rem; max-width: 82rem }
h1 { font-size: 1.5rem } h2 { font-size: 1.2rem; margin-top: 2.5rem; border-top: 1px solid #d9dee3; padding-top: 1rem } h3 { font-size: 1rem }
p, li { max-width: 52rem } a { color: #0b62a4 } summary { cursor: pointer; color: #52606d; margin: .5rem 0 }
.wide { overflow-x: auto } table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: .5rem 0 }
th, td { text-align: left; vertical-align: top; padding: .2rem 1.2rem .2rem 0; border-bottom: 1px solid #e9edf0 }
.figures { display: flex; flex-wrap: wrap; gap: 1rem; align-items: flex-start } .figures > * { flex: 0 1 40rem; min-width: 0 }
.figures.thirds > * { flex-basis: 26.5rem } svg { display: block; width: 100%; height: auto }
.good { color: #12693b } .bad { color: #b3261e; font-weight: 600 } .quiet { color: #616e7c }
input[type=range] { width: min(30rem, 60%); vertical-align: middle } pre { background: #f5f7fa; padding: 1rem; overflow-x: auto }`;

export function htmlPage(title: string, body: Content): string {
  return tagged`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${{ markup: style }}</style>
<h1>${title}</h1>
${body}
</html>
`.markup;
}

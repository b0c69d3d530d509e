// The explanation as a web page: a table of the arguments, and drawings of order and depth.

import type { ArgumentRow, ArgumentSection, Explanation } from "../protocol";
import { escape, linked, markdown } from "./html";
import { orderGraph } from "./order";
import style from "./page.css";
import { structurePicture } from "./structure";

type Argument = ArgumentRow & ArgumentSection & { label: string };

export function explanationPage({ args, paths, sections, worker_wrapper }: Explanation): string {
  const shown = args.flatMap((row, index): Argument[] => {
    const section = sections.arguments[index];
    return section ? [{ ...row, ...section, label: row.name ?? `#${index + 1}` }] : [];
  });
  let order = markdown.render(sections.order);
  if (sections.drawsOrder && paths) {
    order = `<figure>${orderGraph(paths, shown)}</figure><details><summary>In words</summary>${order}</details>`;
  }
  return wholePage(`
    <header>${markdown.render(sections.overview).replace(/(?<=<h3>).*(?=<\/h3>)/, (name) => linked(sections.location, name))}</header>
    ${section("Arguments", argumentTable(shown))}
    ${section("Order of evaluation", order)}
    ${section("Depth", depthPictures(shown))}
    ${section("Thunks", markdown.render(sections.thunks))}
    ${section("Worker and wrapper", worker_wrapper ? `<pre><code>${escape(worker_wrapper)}</code></pre>` : "")}`);
}

export function messagePage(message: string): string {
  return wholePage(`<p>${escape(message)}</p>`);
}

function wholePage(body: string): string {
  return `<!DOCTYPE html>\n<html lang="en"><head><style>${style}</style></head><body>${body}</body></html>`;
}

/** A section with no content is left out. */
function section(title: string, content: string): string {
  return content === "" ? "" : `<section><h2>${title}</h2>${content}</section>`;
}

function argumentTable(args: Argument[]): string {
  if (args.length === 0) {
    return "";
  }
  const head = "<tr><th>Argument</th><th>Verdict</th><th>Why</th><th>Passed</th></tr>";
  return `<table>${head}${args.map(argumentRow).join("")}</table>`;
}

function argumentRow(argument: Argument): string {
  const type = argument.type === null ? "" : `<div class="type">${escape(argument.type)}</div>`;
  const [verdict = "", ...remarks] = argument.words.split(", ");
  // The first line on passing only spells out the word in its column.
  const lines = [...argument.facts, ...remarks, ...argument.passing.slice(1)];
  const facts = lines.map((line) => `<div>${markdown.renderInline(line)}</div>`);
  return `<tr>
    <td>${nameOf(argument)}${type}</td>
    <td><span class="badge ${argument.verdict}">${escape(verdict)}</span></td>
    <td>${facts.join("")}</td>
    <td class="passed" title="${escape(argument.passing[0] ?? "")}">${argument.passed.replace("-", " ")}</td></tr>`;
}

/** Only the arguments that have an inside to show. */
function depthPictures(args: Argument[]): string {
  const figures = args
    .filter(({ structure }) => structure.parts.length > 0 || structure.next !== undefined)
    .map((argument) => {
      const picture = structurePicture(argument.structure, `The parts of ${argument.label} that are forced`);
      return `<figure class="depth"><figcaption>${nameOf(argument)}</figcaption>${linked(argument.location, picture)}</figure>`;
    });
  if (figures.length === 0) {
    return "";
  }
  return `<div class="pictures">${figures.join("")}</div><p class="legend">
    <span><i class="forced"></i>forced by every call</span>
    <span><i class="unforced"></i>may stay a thunk</span>
    <span><i class="unused"></i>never used</span></p>`;
}

function nameOf(argument: Argument): string {
  return linked(argument.location, `<span class="name">${escape(argument.label)}</span>`);
}

// Pieces of HTML and SVG. Whatever comes from the source passes through `escape` or `markdown`.

import MarkdownIt from "markdown-it";
import type { Location } from "vscode-languageclient/node";

/** The width of a character in the font of the drawings. */
const CHARACTER_WIDTH = 7.3;
const MAX_LABEL_LENGTH = 18;
export const BOX_HEIGHT = 24;

export const markdown = new MarkdownIt();
markdown.validateLink = (url: string): boolean => /^(file|untitled):/.test(url);

export const escape = markdown.utils.escapeHtml;

/** `content` as a link to the source, if it has a place there. */
export function linked(location: Location | null | undefined, content: string): string {
  if (!location) {
    return content;
  }
  const { line, character } = location.range.start;
  return `<a href="${escape(location.uri)}#L${line + 1},${character + 1}">${content}</a>`;
}

export function boxWidth(label: string): number {
  return Math.max(BOX_HEIGHT + 4, Math.ceil(shortened(label).length * CHARACTER_WIDTH) + 16);
}

/** A labelled box with its top left corner at `x` and `y`. */
export function box(x: number, y: number, label: string, kind: string): string {
  const width = boxWidth(label);
  return `<g class="box ${kind}"><title>${escape(label)}</title>
    <rect x="${x}" y="${y}" width="${width}" height="${BOX_HEIGHT}" rx="5"/>
    <text x="${x + width / 2}" y="${y + BOX_HEIGHT / 2}">${escape(shortened(label))}</text></g>`;
}

/** A drawing, with a margin for the strokes at its edges. `description` is for screen readers. */
export function svg(width: number, height: number, description: string, content: string): string {
  return `<svg role="img" aria-label="${escape(description)}" width="${width + 4}" viewBox="-2 -2 ${width + 4} ${height + 4}">${content}</svg>`;
}

function shortened(label: string): string {
  return label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH - 1)}…` : label;
}

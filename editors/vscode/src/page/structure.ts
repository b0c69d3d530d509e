// Draws a sample value: its parts hang below a cell, and the rest of a list lies to its right.

import type { Cell } from "../protocol";
import { BOX_HEIGHT, box, boxWidth, svg } from "./html";

const GAP = 16;
const LEVEL_HEIGHT = BOX_HEIGHT + 14;
/** More parts than this are stacked, one below the other. */
const MAX_SIDE_BY_SIDE = 4;

/** A drawing whose top left corner is at the origin. */
interface Figure {
  width: number;
  height: number;
  /** The left and right edges of its top box. */
  left: number;
  right: number;
  content: string;
}

export function structurePicture(cell: Cell, description: string): string {
  const { width, height, content } = draw(cell);
  return svg(width, height, description, content);
}

function draw(cell: Cell): Figure {
  const parts = withUnusedFolded(cell.parts).map(draw);
  const own = parts.length > MAX_SIDE_BY_SIDE ? stacked(cell, parts) : sideBySide(cell, parts);
  if (cell.next === undefined) {
    return own;
  }
  const next = draw(cell.next);
  const x = own.width + GAP;
  const link = `<path class="edge" d="M${own.right},${BOX_HEIGHT / 2} H${x + next.left}"/>`;
  const content = link + own.content + moved(next, x, 0);
  return { ...own, width: x + next.width, height: Math.max(own.height, next.height), content };
}

function sideBySide(cell: Cell, parts: Figure[]): Figure {
  const label = labelOf(cell);
  const rowWidth = parts.reduce((sum, part) => sum + part.width + GAP / 2, -GAP / 2);
  const width = Math.max(boxWidth(label), rowWidth);
  const left = (width - boxWidth(label)) / 2;
  let content = "";
  let x = (width - rowWidth) / 2;
  for (const part of parts) {
    content += `<path class="edge" d="M${width / 2},${BOX_HEIGHT} L${x + (part.left + part.right) / 2},${LEVEL_HEIGHT}"/>`;
    content += moved(part, x, LEVEL_HEIGHT);
    x += part.width + GAP / 2;
  }
  const height = Math.max(BOX_HEIGHT, ...parts.map((part) => LEVEL_HEIGHT + part.height));
  return { width, height, left, right: left + boxWidth(label), content: content + box(left, 0, label, cell.state) };
}

function stacked(cell: Cell, parts: Figure[]): Figure {
  const label = labelOf(cell);
  const indent = 2 * GAP;
  let content = "";
  let height = BOX_HEIGHT;
  for (const part of parts) {
    const y = height + GAP / 4;
    content += `<path class="edge" d="M${GAP},${BOX_HEIGHT} V${y + BOX_HEIGHT / 2} H${indent + part.left}"/>${moved(part, indent, y)}`;
    height = y + part.height;
  }
  const width = Math.max(boxWidth(label), ...parts.map((part) => indent + part.width));
  return { width, height, left: 0, right: boxWidth(label), content: content + box(0, 0, label, cell.state) };
}

/** A large record's unused fields would bury the others, so they become one box. */
function withUnusedFolded(parts: Cell[]): Cell[] {
  const used = parts.filter((part) => part.state !== "unused");
  const unusedCount = parts.length - used.length;
  if (unusedCount <= MAX_SIDE_BY_SIDE) {
    return parts;
  }
  return [...used, { label: `${unusedCount} other fields`, state: "unused", parts: [] }];
}

function labelOf(cell: Cell): string {
  const label = cell.label === ":" ? "(:)" : cell.label;
  if (cell.field === undefined) {
    return label;
  }
  const isLeaf = cell.parts.length === 0 && cell.next === undefined;
  return isLeaf ? cell.field : `${cell.field} = ${label}`;
}

function moved(figure: Figure, x: number, y: number): string {
  return `<g transform="translate(${x},${y})">${figure.content}</g>`;
}

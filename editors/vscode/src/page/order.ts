// Draws the orders of evaluation as a graph that runs from the call, on the left, to its return.
//
// Paths share a box for as long as they agree. Each path ends in a row of its own, so no lines cross.

import type { Location } from "vscode-languageclient/node";
import { BOX_HEIGHT, box, boxWidth, linked, svg } from "./html";

const COLUMN_GAP = 30;
const ROW_HEIGHT = BOX_HEIGHT + 10;
const ARROW_LENGTH = 6;

/** How to show an argument. */
export interface Step {
  label: string;
  verdict: string;
  location: Location | null;
}

interface Point {
  x: number;
  y: number;
}

/** `paths` hold positions in `steps`, counted from 1. */
export function orderGraph(paths: number[][], steps: Step[]): string {
  const stepsOf = (path: number[]): Step[] => path.flatMap((number) => steps[number - 1] ?? []);
  const rows = paths.map(stepsOf);
  const columns = columnStarts(rows);
  const end = { x: columns.at(-1) ?? 0, y: middleOf(0, rows.length) };

  /** Draws what follows `from` in the rows from `first`, which agree in their first `depth` steps. */
  function drawAfter(from: Point, group: Step[][], first: number, depth: number): string {
    let drawing = "";
    let row = first;
    for (const branch of branches(group, depth)) {
      const step = branch[0]?.[depth];
      const to = { x: columns[depth] ?? 0, y: middleOf(row, branch.length) };
      if (step === undefined) {
        drawing += lineToReturn(from, to, end);
      } else {
        drawing += arrow(from, to) + linked(step.location, box(to.x, to.y - BOX_HEIGHT / 2, step.label, step.verdict));
        drawing += drawAfter({ x: to.x + boxWidth(step.label), y: to.y }, branch, row, depth + 1);
      }
      row += branch.length;
    }
    return drawing;
  }

  const top = end.y - BOX_HEIGHT / 2;
  const content = drawAfter({ x: boxWidth("call"), y: end.y }, rows, 0, 0) + box(0, top, "call", "end") + box(end.x, top, "return", "end");
  const description = rows.map((row) => row.map((step) => step.label).join(" then ") || "nothing").join(", or ");
  return svg(end.x + boxWidth("return"), rows.length * ROW_HEIGHT, description, content);
}

/** Where each step's column starts, and then the column of the return. */
function columnStarts(rows: Step[][]): number[] {
  let x = boxWidth("call") + COLUMN_GAP;
  const starts = [x];
  for (let depth = 0; rows.some((row) => depth < row.length); depth++) {
    const labels = rows.flatMap((row) => row[depth]?.label ?? []);
    x += Math.max(...labels.map(boxWidth)) + COLUMN_GAP;
    starts.push(x);
  }
  return starts;
}

/** Groups rows by their step at `depth`. */
function branches(rows: Step[][], depth: number): Step[][][] {
  const groups = new Map<Step | undefined, Step[][]>();
  for (const row of rows) {
    groups.set(row[depth], [...(groups.get(row[depth]) ?? []), row]);
  }
  return [...groups.values()];
}

function middleOf(firstRow: number, rowCount: number): number {
  return (firstRow + rowCount / 2) * ROW_HEIGHT;
}

/** Moves to its own row at `turn`, and keeps to that until the last column. */
function lineToReturn(from: Point, turn: Point, end: Point): string {
  if (turn.x === end.x) {
    return arrow(from, end);
  }
  const last = { x: end.x - COLUMN_GAP, y: turn.y };
  return `<path class="edge" d="${bend(from, turn)} H${last.x}"/>${arrow(last, end)}`;
}

function arrow(from: Point, to: Point): string {
  const base = { x: to.x - ARROW_LENGTH, y: to.y };
  return `<path class="edge" d="${bend(from, base)}"/><path class="arrowhead" d="M${to.x},${to.y} l-${ARROW_LENGTH},-3.5 v7 z"/>`;
}

/** Runs level until the gap before `to`, and changes rows inside that gap. */
function bend(from: Point, to: Point): string {
  const start = Math.max(from.x, to.x - COLUMN_GAP);
  const middle = (start + to.x) / 2;
  return `M${from.x},${from.y} H${start} C${middle},${from.y} ${middle},${to.y} ${to.x},${to.y}`;
}

// whnf's own requests and notifications. docs/protocol.md describes them.

import {
  type Location,
  NotificationType,
  type Range,
  RequestType,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
} from "vscode-languageclient/node";

export interface Explanation {
  name: string;
  args: ArgumentRow[];
  /** Each order in which a call may force its arguments, which count from 1. */
  paths: number[][] | null;
  worker_wrapper?: string;
  sections: Sections;
}

export interface ArgumentRow {
  name: string | null;
  verdict: "strict" | "absent" | "lazy" | "unknown";
  passed: "dropped" | "unboxed" | "by-value" | "by-need";
}

/** The texts are Markdown. */
export interface Sections {
  location: Location | null;
  overview: string;
  arguments: ArgumentSection[];
  order: string;
  drawsOrder: boolean;
  thunks: string;
}

export interface ArgumentSection {
  type: string | null;
  location: Location | null;
  /** Such as "lazy, used at most once". */
  words: string;
  facts: string[];
  passing: string[];
  structure: Cell;
}

/** A part of a sample value. */
export interface Cell {
  label: string;
  field?: string;
  state: "forced" | "unforced" | "unused";
  parts: Cell[];
  /** The rest of a list. */
  next?: Cell;
}

export interface Thunk {
  range: Range;
}

export interface ProfileReport {
  summary: string;
  html: string;
}

export const explainRequest = new RequestType<TextDocumentPositionParams, Explanation | null, void>("whnf/explain");
export const thunksRequest = new RequestType<{ textDocument: TextDocumentIdentifier }, Thunk[] | null, void>("whnf/thunks");
export const profileRequest = new RequestType<{ uri: string | null }, ProfileReport | null, void>("whnf/profile");
export const profileChanged = new NotificationType<ProfileReport>("whnf/profileChanged");
export const refresh = new NotificationType<object>("whnf/refresh");

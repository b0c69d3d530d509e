// Writes the eventlog of a run in which the thunks of one expression pile up.

const BEGIN_PROFILE = 160;
const BEGIN_SAMPLE = 162;
const BAND = 164;
const END_SAMPLE = 165;
const INFO_TABLE = 169;
const THUNK = 16;
const SAMPLES = 20;

/** The size of each kind of event, or 0xffff where each event gives its own. */
const SIZES = new Map([[BEGIN_PROFILE, 0xffff], [BEGIN_SAMPLE, 8], [BAND, 0xffff], [END_SAMPLE, 8], [INFO_TABLE, 0xffff]]);

/** A big-endian number. */
function number(value, length) {
  return Buffer.from(value.toString(16).padStart(2 * length, "0"), "hex");
}

function join(parts) {
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

function event(kind, time, parts) {
  const payload = join(parts);
  const size = SIZES.get(kind) === 0xffff ? number(payload.length, 2) : "";
  return join([number(kind, 2), number(time, 8), size, payload]);
}

/** `span` is as in `Main.hs:3:5-9`, and lies in the function `label`. */
export function eventlog(label, span, peakMegabytes) {
  const parts = ["hdrbhetb"];
  for (const [kind, size] of SIZES) {
    parts.push("etb\0", number(kind, 2), number(size, 2), number(0, 8), "ete\0");
  }
  parts.push("hetehdredatb");
  parts.push(event(INFO_TABLE, 0, [number(1, 8), `sat_info\0${THUNK}\0Int\0${label}\0Main\0${span}\0`]));
  parts.push(event(BEGIN_PROFILE, 0, [number(0, 13)]));
  for (let sample = 1; sample <= SAMPLES; sample++) {
    const time = sample * 1e8;
    parts.push(event(BEGIN_SAMPLE, time, [number(0, 8)]));
    parts.push(event(BAND, time, ["\0", number((peakMegabytes * 1e6 * sample) / SAMPLES, 8), "0x1\0"]));
    parts.push(event(END_SAMPLE, time, [number(0, 8)]));
  }
  return join([...parts, number(0xffff, 2)]);
}

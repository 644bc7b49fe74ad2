// The three forms of a position report. Each angle is rounded once, to the form's smallest step, so
// that 59.9999 minutes carry into the degrees.
import type { Fix } from "./gps";
import type { ReportOptions } from "./values";

export const SENTENCES = ["GPRMC", "GPGGA", "GPGLL"] as const;

function digits(value: number, count: number): string {
  return String(Math.floor(value)).padStart(count, "0");
}

/** The degrees, the whole minutes and three decimals: `02015390` for 20°15.390'. */
function degreesAndMinutes(angle: number): string {
  const thousandths = Math.round(Math.abs(angle) * 60_000);
  return digits(thousandths / 60_000, 3) + digits(thousandths % 60_000, 5);
}

/** The year, month, day, hour, minute and second, as two digits each. */
function timeFields({ time }: Fix): string[] {
  return time.toISOString().slice(2, 19).split(/\D/);
}

function binaryReport(fix: Fix, identity: string, emergency: boolean): Buffer {
  const [, , day, hour, minute, second] = timeFields(fix);
  const fields = [
    "00",
    // A letter has no BCD digit, so it is sent as "not valid".
    identity.slice(-4).replace(/\D/g, "F"),
    `${hour}${minute}${second}`,
    degreesAndMinutes(fix.latitude),
    degreesAndMinutes(fix.longitude),
    day,
    digits(Math.round(fix.speedKnots * 10), 4),
  ];
  const status = emergency ? 0x84 : 0x80;
  const sides = 0x80 | (fix.longitude < 0 ? 0x20 : 0) | (fix.latitude < 0 ? 0x10 : 0);
  const flags = [status, 0, 0, 0x80, 0x80, 0x80, sides, 0x08, 0, 0, 0xa0, 0x08, 0, 0, 0x80, 0, 0];
  const bcd = Buffer.from(fields.join(""), "hex");
  return Buffer.from(flags.map((bits, index) => bits | bcd.readUInt8(index)));
}

function textLine(angle: number, sides: "NS" | "EW"): string {
  const tenths = Math.round(Math.abs(angle) * 36_000);
  const degrees = String(Math.floor(tenths / 36_000)).padStart(4);
  const seconds = `${digits((tenths % 600) / 10, 2)}.${tenths % 10}`;
  return `${sides.charAt(angle < 0 ? 1 : 0)}${degrees}\xb0${digits((tenths / 600) % 60, 2)}'${seconds}"`;
}

function nmeaAngle(angle: number, sides: "NS" | "EW"): string {
  const all = degreesAndMinutes(angle).slice(sides === "NS" ? 1 : 0);
  return `${all.slice(0, -3)}.${all.slice(-3)},${sides.charAt(angle < 0 ? 1 : 0)}`;
}

export function sentence(fix: Fix, name: (typeof SENTENCES)[number]): Buffer {
  const [year, month, day, ...clock] = timeFields(fix);
  const time = clock.join("");
  const place = `${nmeaAngle(fix.latitude, "NS")},${nmeaAngle(fix.longitude, "EW")}`;
  const motion = `${fix.speedKnots.toFixed(1)},${fix.course.toFixed(1)}`;
  const fields = {
    GPRMC: `${time},A,${place},${motion},${day}${month}${year},,`,
    GPGGA: `${time},${place},1,08,1.0,0.0,M,0.0,M,,`,
    GPGLL: `${place},${time},A`,
  };
  const body = `${name},${fields[name]}`;
  const sum = Buffer.from(body).reduce((total, byte) => total ^ byte, 0);
  return Buffer.from(`$${body}*${Buffer.of(sum).toString("hex").toUpperCase()}\r\n`);
}

export function report(fix: Fix, identity: string, { form, emergency }: ReportOptions): Buffer {
  if (form === "avl") return binaryReport(fix, identity, emergency);
  if (form === "nmea") return sentence(fix, "GPRMC");
  return Buffer.from(`${textLine(fix.latitude, "NS")}\r${textLine(fix.longitude, "EW")}`, "latin1");
}

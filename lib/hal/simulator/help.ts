// Only the headings and the last line of each help page are the real modem's words. The rest is
// made up, since a parser does not depend on it.
import { RULE, TITLE } from "./reports";

function rows(table: Readonly<Record<string, string>>): string[] {
  return Object.entries(table).map(([name, keys]) => `${name.padEnd(20)}= ${keys}`);
}

function page(heading: string, number: number, body: string[], others: string): string[] {
  return [
    `HAL ST-8000A ${heading.padEnd(24)}Page ${number} of 3`,
    RULE,
    ...body,
    "",
    `NOTE: Enter ${others} for more HELP.`,
  ];
}

const SETTINGS = rows({
  ADDRESS: "Cxx    [1 TO 18]",
  TONES: "Mxxxx, Sxxxx OR THEIR MIDDLE Kxxxx    [300 TO 3000 Hz]",
  "TONE SPACING": "Vxxxx    [1 TO 2700 Hz]",
  "HALF HERTZ": "Ex    [E0=NO / E1=YES]",
  SPEED: "Bxxxx    [30 TO 1200]",
  DETECTOR: "Jx    [J0=BOTH TONES / J1=MARK / J2=SPACE]",
  "CHARACTER BITS": "Wx    [5 TO 8, OR W0=SYNCHRONOUS]",
  "MARK WHEN WEAK": "Ax",
  "COPY OR RESET": "Px    [P1=1 TO 2 / P2=2 TO 1 / P0=FACTORY]",
  "ON OR OFF": "Dx DIVERSITY, Hx HOLD, Ux MUTE, Nx REVERSE, Yx REGEN",
});

const TESTS = rows({
  "END A TEST": "T0",
  "SELF-TEST": "T1",
  "TEST TONES": "Tx    [T2=MARK / T3=SPACE / T4=BOTH IN TURN]",
  LOOPBACK: "Tx    [T5=0 / T6=-20 / T7=-45 dBm]",
});

const REPORTS = rows({
  "SHOW SETTINGS": "G, G1 OR G2",
  "SHOW SWITCHES": "G3",
  "SHOW SIGNAL": "G4",
  "SHOW FIRMWARE": "G5",
  "LIST THE TESTS": "T9",
  "THIS PORT": "Qx TONES OR CENTER, Xx ECHO, Fx LONG TEXT, Rx REMOTE",
});

const KEYPAD = rows({
  "SELF-TEST": "2nd, BIT, 1, ENTER",
  "TEST TONES": "2nd, BIT, 2 TO 4, ENTER",
  LOOPBACK: "2nd, BIT, 5 TO 7, ENTER",
  "ECHO ON THIS PORT": "2nd, BIT, 0.5, ENTER",
  "TEXT ON THIS PORT": "2nd, BIT, REMOTE, ENTER",
  "SHOW SWITCHES": "2nd, BIT, CHAN, ENTER",
});

export const HELP_PAGES: readonly (readonly string[])[] = [
  page("COMMAND SUMMARY", 1, SETTINGS, "L2<CR> or L3<CR>"),
  page("COMMAND SUMMARY", 2, [...REPORTS, ...TESTS], "L<CR> or L3<CR>"),
  page("KEYPAD TESTS", 3, KEYPAD, "L<CR> or L2<CR>"),
];

/** The manual mentions the menu of `T9` but does not show it, so this text is made up. */
export const TEST_MENU: readonly string[] = [TITLE, "BUILT-IN-TEST (BIT) MENU", RULE, ...TESTS];

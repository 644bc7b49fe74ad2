// Lays a call out as the symbols that ITU-R M.493 and M.821 send on the air.
import { type ComposedCall, FORMAT, UNKNOWN_CASUALTY } from "./compose";

/** A sentence does not say whom an individual call addresses, so a request does not either. */
const ADDRESS = "9990000020";
const NO_INFORMATION = 126;
const END_OF_SEQUENCE = { requested: 117, given: 122, none: 127 } as const;
const SYMBOLS_OF_IDENTITY = 5;
const SYMBOLS_OF_PROPOSAL = 6;

/** Two digits make a symbol. The field is filled up to `length` with "no information". */
function symbolsOf(digits: string = "", length: number = 0): number[] {
  const symbols = (digits.match(/\d\d/g) ?? []).map(Number);
  while (symbols.length < length) symbols.push(NO_INFORMATION);
  return symbols;
}

function messageOf(call: ComposedCall): number[] {
  const { secondTelecommand, positionOrChannel, time, casualty, nature } = call;
  if (nature === undefined) {
    const proposal = symbolsOf(positionOrChannel, SYMBOLS_OF_PROPOSAL);
    return [secondTelecommand, ...proposal, ...symbolsOf(time)];
  }
  const distress = [nature, ...symbolsOf(positionOrChannel), ...symbolsOf(time), secondTelecommand];
  if (casualty === undefined) return distress;
  const known = casualty === UNKNOWN_CASUALTY ? "" : casualty;
  return [...symbolsOf(known, SYMBOLS_OF_IDENTITY), ...distress];
}

/** From the format, which is given once, to the end of sequence. */
export function symbolsOfDscCall(call: ComposedCall): number[] {
  const { format, category, telecommand } = call;
  const sender = symbolsOf(call.sender);
  return [
    format,
    ...(format === FORMAT.individual ? symbolsOf(ADDRESS) : []),
    ...(telecommand === undefined ? sender : [category, ...sender, telecommand]),
    ...messageOf(call),
    END_OF_SEQUENCE[call.acknowledgement],
  ];
}

/** Each specifier with its data, and no end of sequence. It is empty if the call has no expansion. */
export function symbolsOfDscExpansion({ expansion }: ComposedCall): number[] {
  return expansion.flatMap(([specifier, digits]) => [specifier, ...symbolsOf(digits)]);
}

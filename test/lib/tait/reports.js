const binary = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex").toString("latin1");

/** Unit 8001 on the 26th at 04:03:58, at 58.0337, -20.2565, making 1 kn. */
const BINARY = binary("80 80 01 84 83 D8 A5 88 20 22 A2 09 53 90 A6 00 10");
const EMERGENCY = `\x84${BINARY.slice(1)}`;
const TEXT = "N  50\xb012'30.0\"\rW   4\xb030'00.0\"";
const RMC = "$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A\r\n";

/** The binary report with other bytes from this index on. */
function changed(index, hex) {
  return BINARY.slice(0, index) + binary(hex) + BINARY.slice(index + binary(hex).length);
}

module.exports = { binary, changed, BINARY, EMERGENCY, TEXT, RMC };

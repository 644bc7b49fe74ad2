export { FskDemodulator } from "./demodulator";
export { MF_HF_MODEM, type Modem, VHF_MODEM } from "./modem";
export type { BitReader, FskSignal } from "./signal";

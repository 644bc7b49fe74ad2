export type { AudioLevel, AudioSourceEvents, AudioSourceState } from "./events";
export { findSoundCards, type SoundCard } from "./find-cards";
export type { AudioSourceOptions } from "./options";
export type { SimulatedSound } from "./simulated";
export { AudioSource } from "./source";
export type { AudioSourceKind } from "./values";

export { HomeAssistant } from "./home-assistant";
export type { HomeAssistantEmergency, HomeAssistantParts, HomeAssistantSdm } from "./parts";
export { withdraw } from "./retained-topics";

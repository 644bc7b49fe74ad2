export { HomeAssistant } from "./home-assistant";
export { withdraw } from "./retained-topics";

// The editor and other parts of the package use these too, so this file imports nothing.

/**
 * The words in the message of every error about a damaged call that may be distress. They are part
 * of the message because a Catch node passes on only an error's message and its code.
 */
export const MAY_BE_DISTRESS = "may be a DISTRESS call";

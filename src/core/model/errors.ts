/** A problem with what the user gave us. It is printed without a stack trace, and the exit code is 1. */
export class InputError extends Error {}

/** A command was called wrongly. The exit code is 2. */
export class UsageError extends Error {}

/** A problem with what the user gave us. It is printed without a stack trace, and the exit code is 1. */
export class InputError extends Error {}

/** The input is not on this machine. A sync then keeps what it gave earlier, and does not fail. */
export class AbsentInput extends InputError {}

/** A command was called wrongly. The exit code is 2. */
export class UsageError extends Error {}

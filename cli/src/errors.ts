/** A failure that the user can mend. It is printed as its message alone, with no stack. */
export class CommandError extends Error {}

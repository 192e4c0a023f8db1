package dev.horde.cli;

/** The exit statuses of the commands. */
final class ExitCode {
    static final int DONE = 0;
    static final int FAILED = 1;
    static final int INVALID_INPUT = 2;
    static final int MEMBERS_FAILED = 3;
    static final int INTERRUPTED = 130;

    private ExitCode() {}
}

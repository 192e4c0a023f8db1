package dev.horde.simulation.diagnostics;

import java.util.Locale;

/** The codes of input errors. Each has an example in docs/errors.md, which a test runs. */
public enum ErrorCode {
    FILE,
    ENCODING,
    YAML,
    REPEATED_KEY,
    UNKNOWN_KEY,
    MISSING_KEY,
    BAD_VALUE,
    DECIMAL_COMMA,
    SYNTAX,
    UNKNOWN_NAME,
    NAME_CLASH,
    CIRCULAR,
    MISPLACED,
    TABLE,
    SBML,
    ENGINE,
    LIMIT;

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}

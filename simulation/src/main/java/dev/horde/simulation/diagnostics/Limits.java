package dev.horde.simulation.diagnostics;

/** The sizes past which input is refused. Each is far above real use and is listed in docs/errors.md. */
public final class Limits {
    public static final int FILE_BYTES = 16 << 20;
    public static final int NESTING = 100;
    public static final int ALIASES = 10_000;
    /** Values in a file once its aliases are written out. */
    public static final int VALUES = 2_000_000;
    /** Operations in a sweep's expressions once strata and sums are written out. */
    public static final int OPERATIONS = 2_000_000;

    public static final int COMPARTMENTS = 10_000;
    public static final int FLOWS = 100_000;
    public static final int SCENARIOS = 1_000_000;
    public static final int MEMBERS = 1_000_000_000;
    /** Outputs times output times, in one scenario. */
    public static final int OUTPUT_VALUES = 2_000_000;
    /** Compartments times field times times bins, in one scenario. */
    public static final int FIELD_VALUES = 5_000_000;
    /** Output cells of all scenarios together. */
    public static final int SWEEP_VALUES = 1_000_000_000;
    /** Values that one scenario keeps for its quantiles. */
    public static final int QUANTILE_VALUES = 100_000_000;

    public static final int QUANTILES = 200;

    private Limits() {}
}

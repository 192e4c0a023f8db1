package dev.horde.simulation.diagnostics;

/** Size limits, above which input is rejected. Each is far above real use and is listed in docs/errors.md. */
public final class Limits {
    /** Bytes in a file that is not a long table. A sweep's packed tables do not count. */
    public static final int FILE_BYTES = 16 << 20;
    /** Bytes in the file of a long table. */
    public static final int TABLE_BYTES = 512 << 20;
    /** Bytes in a sweep's text, with its packed tables. */
    public static final int SWEEP_BYTES = 256 << 20;
    /** Bytes in the text of a sweep that goes through Kafka and Flink, where each batch carries the definition. */
    public static final int PIPELINE_BYTES = 16 << 20;

    public static final int NESTING = 100;
    public static final int ALIASES = 10_000;
    /** Values in a file after its aliases are expanded. */
    public static final int VALUES = 2_000_000;
    /** Operations in a sweep's expressions after strata and sums are expanded. */
    public static final int OPERATIONS = 2_000_000;

    /** Rows that are taken from one long table. */
    public static final int TABLE_ROWS = 10_000_000;
    /** Combinations of groups in one sparse table, with or without a row. */
    public static final long TABLE_COMBINATIONS = 1_000_000_000_000_000_000L;

    /** Groups in one stratum. */
    public static final int GROUPS = 2_000_000;

    public static final int COMPARTMENTS = 2_000_000;
    public static final int FLOWS = 20_000_000;
    /** The limit for a model whose strata are written out group by group, as is the next. */
    public static final int EXPANDED_COMPARTMENTS = 10_000;

    public static final int EXPANDED_FLOWS = 100_000;
    /** Elements of one array that is stored, such as a matrix or a family of flows. */
    public static final int ARRAY_ELEMENTS = 16_000_000;

    /** Repeats of an event or an input within the run. */
    public static final int REPEATS = 100_000_000;

    public static final int ERLANG_STAGES = 1000;

    public static final int SCENARIOS = 1_000_000;
    public static final int MEMBERS = 1_000_000_000;
    /** The number of outputs multiplied by the number of output times, in one scenario. */
    public static final int OUTPUT_VALUES = 2_000_000;
    /** The product of the numbers of compartments, field times and bins, in one scenario. */
    public static final int FIELD_VALUES = 5_000_000;
    /** Output values of all scenarios together. */
    public static final int SWEEP_VALUES = 1_000_000_000;
    /** Values that one scenario keeps for its quantiles. */
    public static final int QUANTILE_VALUES = 100_000_000;

    public static final int QUANTILES = 200;

    /** Values in a sweep's data. */
    public static final int OBSERVATIONS = 1_000_000;

    /** The particles of a filter times the numbers in the state of each. */
    public static final int PARTICLE_VALUES = 200_000_000;

    private Limits() {}
}

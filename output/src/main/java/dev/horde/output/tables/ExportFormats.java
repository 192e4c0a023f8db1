package dev.horde.output.tables;

import dev.horde.simulation.sweep.Sweep;
import java.util.Optional;

/** The formats in which a result is exported, in addition to its CSV tables. */
public record ExportFormats(boolean parquet, Optional<HubverseTable> hubverse) {
    public static final ExportFormats NONE = new ExportFormats(false, Optional.empty());

    /** Checks that the sweep can be exported in these formats, and returns this object. */
    public ExportFormats checked(Sweep sweep) {
        hubverse.ifPresent(table -> table.spec(sweep));
        return this;
    }
}

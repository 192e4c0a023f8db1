package dev.horde.output.tables;

import dev.horde.simulation.sweep.Sweep;
import java.util.Optional;

/** The forms in which a result is wanted beside its CSV tables. */
public record ExportFormats(boolean parquet, Optional<HubverseTable> hubverse) {
    public static final ExportFormats NONE = new ExportFormats(false, Optional.empty());

    /** Refuses a sweep that cannot be given in these forms. */
    public ExportFormats checked(Sweep sweep) {
        hubverse.ifPresent(table -> table.spec(sweep));
        return this;
    }
}

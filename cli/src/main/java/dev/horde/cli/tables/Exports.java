package dev.horde.cli.tables;

import dev.horde.simulation.sweep.Sweep;
import java.util.Optional;

/** The forms in which a result is wanted beside its CSV tables. */
public record Exports(boolean parquet, Optional<Hubverse> hubverse) {
    public static final Exports NONE = new Exports(false, Optional.empty());

    /** Refuses a sweep that cannot be given in these forms. */
    public Exports checked(Sweep sweep) {
        hubverse.ifPresent(layout -> layout.sheet(sweep));
        return this;
    }
}

package dev.horde.simulation.experiment;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.model.reader.ExpandedSize;
import java.util.Locale;
import java.util.Map;

/** Whether a model's families are kept as arrays, or written out group by group. */
public enum StrataForm {
    /** Large models keep their arrays. */
    BY_SIZE,
    ARRAYS,
    EXPANDED;

    /** A fit runs one member at a time, so a sweep with data fills the lanes with its places if it has this many. */
    private static final int MANY_PLACES = 16;

    /** The system property {@code horde.strata} may be by_size, arrays or expanded. It is there for tests. */
    public static final StrataForm DEFAULT =
            valueOf(System.getProperty("horde.strata", "by_size").toUpperCase(Locale.ROOT));

    boolean keepsArrays(MappingNode model, Map<String, Stratum> strata, boolean hasData) {
        boolean hasManyPlaces = hasData && strata.values().stream().anyMatch(stratum -> stratum.size() >= MANY_PLACES);
        return this == ARRAYS || (this == BY_SIZE && (hasManyPlaces || ExpandedSize.isLarge(model, strata)));
    }
}

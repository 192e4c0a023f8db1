package dev.horde.simulation.sweep;

import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Problems;
import dev.horde.simulation.input.Sequence;
import dev.horde.simulation.input.Source;

/** Translates SBML into a model as YAML would give it. Found as a service, so that workers need no XML library. */
public interface Importer {
    /** {@code outputs} are for a sweep that lists none. */
    record Imported(Mapping model, Sequence outputs) {}

    Imported read(Source source, Problems problems);
}

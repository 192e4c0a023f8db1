package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.SequenceNode;

/** Translates SBML into a model as YAML would give it. Found as a service, so that workers need no XML library. */
public interface ModelImporter {
    /** {@code outputs} are for a sweep that lists none. */
    record Imported(MappingNode model, SequenceNode outputs) {}

    Imported read(Source source, DiagnosticCollector diagnostics);
}

package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.SequenceNode;

/**
 * An importer that translates SBML into the tree that the same model would have in YAML. It is loaded as a service, so
 * that workers need no XML library.
 */
public interface ModelImporter {
    /** The translated model. {@code outputs} are the default for a sweep that lists none. */
    record Imported(MappingNode model, SequenceNode outputs) {}

    Imported read(Source source, DiagnosticCollector diagnostics);
}

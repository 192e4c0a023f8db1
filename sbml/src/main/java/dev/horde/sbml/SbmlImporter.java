package dev.horde.sbml;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.sweep.ModelImporter;

/** Reads SBML, levels 2 and 3. Internal: sweep files reach it through {@link ModelImporter}. */
public final class SbmlImporter implements ModelImporter {
    @Override
    public Imported read(Source source, DiagnosticCollector problems) {
        Document document = Document.read(source, problems);
        Quantities quantities = new Quantities(document);
        Translation translation = new Translation(document, quantities, problems);
        return translation.finish();
    }
}

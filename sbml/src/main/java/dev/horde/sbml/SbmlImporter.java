package dev.horde.sbml;

import dev.horde.simulation.input.Problems;
import dev.horde.simulation.input.Source;
import dev.horde.simulation.sweep.Importer;

/** Reads SBML, levels 2 and 3. Internal: sweep files reach it through {@link Importer}. */
public final class SbmlImporter implements Importer {
    @Override
    public Imported read(Source source, Problems problems) {
        Document document = Document.read(source, problems);
        Quantities quantities = new Quantities(document);
        Translation translation = new Translation(document, quantities, problems);
        return translation.finish();
    }
}

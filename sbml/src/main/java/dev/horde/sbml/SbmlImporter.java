package dev.horde.sbml;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.sweep.ModelImporter;

/** Imports SBML levels 2 and 3. This class is internal: sweep files use it through {@link ModelImporter}. */
public final class SbmlImporter implements ModelImporter {
    @Override
    public Imported read(Source source, DiagnosticCollector diagnostics) {
        SbmlDocumentReader document = SbmlDocumentReader.read(source, diagnostics);
        SymbolTable symbols = new SymbolTable(document);
        ModelTranslator translator = new ModelTranslator(document, symbols, diagnostics);
        return translator.translate();
    }
}

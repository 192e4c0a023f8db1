package dev.horde.simulation.analysis;

import java.util.List;

/** The result of an analysis: tables and figures, with a summary and warnings that are whole sentences. */
public record AnalysisResult(
        List<String> summary, List<String> warnings, List<AnalysisTable> tables, List<Figure> figures) {
    public static final AnalysisResult NONE = new AnalysisResult(List.of(), List.of(), List.of(), List.of());
}

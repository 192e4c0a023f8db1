package dev.horde.simulation.analysis;

import java.util.List;

/** The summary and the warnings are sentences. */
public record AnalysisResult(
        List<String> summary, List<String> warnings, List<AnalysisTable> tables, List<Figure> figures) {
    public static final AnalysisResult NONE = new AnalysisResult(List.of(), List.of(), List.of(), List.of());
}

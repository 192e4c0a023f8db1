package dev.horde.simulation.analysis;

import java.util.List;
import java.util.stream.Stream;

/** The result of an analysis: tables and figures, with a summary and warnings that are whole sentences. */
public record AnalysisResult(
        List<String> summary, List<String> warnings, List<AnalysisTable> tables, List<Figure> figures) {
    public static final AnalysisResult NONE = new AnalysisResult(List.of(), List.of(), List.of(), List.of());

    /** Returns this result with all of another after it. */
    public AnalysisResult followedBy(AnalysisResult other) {
        return new AnalysisResult(
                joined(summary, other.summary),
                joined(warnings, other.warnings).stream().distinct().toList(),
                joined(tables, other.tables),
                joined(figures, other.figures));
    }

    private static <T> List<T> joined(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}

package dev.horde.simulation.findings;

import java.util.List;

/** The summary and the warnings are sentences. */
public record Findings(List<String> summary, List<String> warnings, List<Table> tables, List<Figure> figures) {
    public static final Findings NONE = new Findings(List.of(), List.of(), List.of(), List.of());
}

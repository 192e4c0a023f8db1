package dev.horde.output.hub;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The tasks that one sample spans, which the hubverse calls a compound task. Each member gives the group one sample,
 * with one id in all its rows.
 */
record SampleGroup(List<Cell> cells) {
    /** One task. {@code within} has the values of the columns that differ within a sample. */
    record Cell(RowBlock block, HubSeries series, OutputSteps.Step step, Map<String, String> within) {}

    /** Groups the tasks of blocks that are tied together. If the hub names no columns, a sample is one trajectory. */
    static List<SampleGroup> of(List<RowBlock> blocks) {
        Map<Map<String, String>, List<Cell>> groups = new LinkedHashMap<>();
        for (RowBlock block : blocks) {
            Optional<List<String>> named = block.type().samples().orElseThrow().compoundColumns();
            for (HubSeries series : block.series()) {
                for (OutputSteps.Step step : block.steps()) {
                    Map<String, String> shared = new HashMap<>();
                    Map<String, String> within = new HashMap<>();
                    block.tasks(series, step)
                            .forEach((column, value) ->
                                    (isCompound(column, named, block.task()) ? shared : within).put(column, value));
                    groups.computeIfAbsent(shared, key -> new ArrayList<>()).add(new Cell(block, series, step, within));
                }
            }
        }
        return groups.values().stream().map(SampleGroup::new).toList();
    }

    /** The horizon and the date follow from each other, so naming one names both. */
    private static boolean isCompound(String column, Optional<List<String>> named, ModelTask task) {
        return task.isTimeColumn(column)
                ? named.orElse(List.of()).stream().anyMatch(task::isTimeColumn)
                : named.map(columns -> columns.contains(column)).orElse(true);
    }

    /** The combinations that a sample covers. A hub wants the same ones in every group. */
    Set<Map<String, String>> coverage() {
        return cells.stream().map(Cell::within).collect(Collectors.toSet());
    }
}

package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The slices of a sweep for bifurcation diagrams. The axis is the swept name that has the most values, and each slice
 * holds the scenarios that differ only along that axis.
 */
record BifurcationSlices(String axis, int column, Map<String, List<Integer>> scenarios) {
    /** Returns empty if no two scenarios differ only along the axis. */
    static Optional<BifurcationSlices> of(Sweep sweep) {
        List<double[]> values =
                IntStream.range(0, sweep.size()).mapToObj(sweep::sweptValues).toList();
        List<String> names = sweep.sweptNames();
        return IntStream.range(0, names.size())
                .boxed()
                .max(Comparator.comparingLong(column -> values.stream()
                        .mapToDouble(row -> row[column])
                        .distinct()
                        .count()))
                .map(column -> {
                    Map<String, List<Integer>> slices = new LinkedHashMap<>();
                    for (int scenario = 0; scenario < sweep.size(); scenario++) {
                        double[] row = values.get(scenario);
                        String label = Stream.concat(
                                        Stream.ofNullable(sweep.caseName(scenario)),
                                        IntStream.range(0, row.length)
                                                .filter(i -> i != column)
                                                .mapToObj(i -> names.get(i) + " = " + NumberText.exact(row[i])))
                                .collect(Collectors.joining(", "));
                        if (Double.isFinite(row[column])) {
                            slices.computeIfAbsent(label, key -> new ArrayList<>())
                                    .add(scenario);
                        }
                    }
                    slices.values()
                            .forEach(slice ->
                                    slice.sort(Comparator.comparingDouble(scenario -> values.get(scenario)[column])));
                    slices.values().removeIf(slice -> slice.size() < 2);
                    return new BifurcationSlices(names.get(column), column, slices);
                })
                .filter(slices -> !slices.scenarios.isEmpty());
    }

    double[] positions(Sweep sweep, List<Integer> slice) {
        return slice.stream()
                .mapToDouble(scenario -> sweep.sweptValues(scenario)[column])
                .toArray();
    }
}

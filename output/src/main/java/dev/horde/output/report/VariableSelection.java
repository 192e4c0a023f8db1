package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.variables.ValueKind;
import dev.horde.output.variables.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The outputs, metrics or inputs that a page shows. If there are too many, it keeps the first groups of each stratum,
 * so that every family is shown and all show the same groups.
 *
 * @param positions the position of each that is shown among all of them
 * @param omissions what it leaves out, such as "400 of 12,000 outputs (the first 100 of 3,000 groups of county)"
 */
record VariableSelection(List<Variable> variables, int[] positions, List<String> omissions) {
    static final VariableSelection NONE = new VariableSelection(List.of(), new int[0], List.of());

    private static final int MAX_GROUPS = 100;

    /** @param noun what the variables are, such as "outputs" */
    static VariableSelection of(List<Variable> all, int maxFamilies, int maxCount, String noun) {
        Set<String> families = new HashSet<>();
        Map<String, Map<String, Integer>> groupsByStratum = new LinkedHashMap<>();
        // A variable is shown if each stratum keeps at least this many groups.
        int[] groupsNeeded = new int[all.size()];
        int[] countByGroupsNeeded = new int[MAX_GROUPS + 2];
        for (int i = 0; i < all.size(); i++) {
            Variable variable = all.get(i);
            if (families.size() < maxFamilies) {
                families.add(variable.family());
            }
            groupsNeeded[i] =
                    families.contains(variable.family()) ? groupsNeeded(variable, groupsByStratum) : Integer.MAX_VALUE;
            countByGroupsNeeded[Math.min(MAX_GROUPS + 1, groupsNeeded[i])]++;
        }
        int groups = groupsThatFit(countByGroupsNeeded, maxCount);
        int[] positions = IntStream.range(0, all.size())
                .filter(i -> groupsNeeded[i] <= groups)
                .limit(maxCount)
                .toArray();
        List<String> cuts = new ArrayList<>();
        groupsByStratum.forEach(
                (stratum, labels) -> Downsampling.noteTruncation(cuts, groups, labels.size(), "groups of " + stratum));
        List<String> omissions = new ArrayList<>();
        Downsampling.noteTruncation(
                omissions,
                positions.length,
                all.size(),
                noun + (cuts.isEmpty() ? "" : " (the first " + String.join(", and ", cuts) + ")"));
        return new VariableSelection(IntStream.of(positions).mapToObj(all::get).toList(), positions, omissions);
    }

    /**
     * Numbers the groups of each stratum from 1 as they appear, and returns the highest number of a variable's groups.
     */
    private static int groupsNeeded(Variable variable, Map<String, Map<String, Integer>> groupsByStratum) {
        int needed = 1;
        for (int i = 0; i < variable.strata().size(); i++) {
            Map<String, Integer> numbers =
                    groupsByStratum.computeIfAbsent(variable.strata().get(i), unused -> new HashMap<>());
            int next = numbers.size() + 1;
            needed = Math.max(needed, numbers.computeIfAbsent(variable.groups().get(i), unused -> next));
        }
        return needed;
    }

    private static int groupsThatFit(int[] countByGroupsNeeded, int maxCount) {
        int groups = 1;
        int count = countByGroupsNeeded[1];
        while (groups < MAX_GROUPS && count + countByGroupsNeeded[groups + 1] <= maxCount) {
            groups++;
            count += countByGroupsNeeded[groups];
        }
        return groups;
    }

    int size() {
        return positions.length;
    }

    /** Returns the selection in which the variables that pass the test are indicators. */
    VariableSelection withIndicators(IntPredicate isIndicator) {
        return new VariableSelection(
                IntStream.range(0, size())
                        .mapToObj(i ->
                                isIndicator.test(i) ? variables.get(i).withKind(ValueKind.INDICATOR) : variables.get(i))
                        .toList(),
                positions,
                omissions);
    }

    Json toJson() {
        return Json.array(
                variables,
                variable -> new JsonObject()
                        .put("name", variable.name())
                        .put("family", variable.family())
                        .put("strata", Json.strings(variable.strata()))
                        .put("groups", Json.strings(variable.groups()))
                        .put("kind", variable.kind().name()));
    }
}

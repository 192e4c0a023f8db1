package dev.horde.output.hub;

import dev.horde.output.tables.SubmissionFile;
import dev.horde.simulation.diagnostics.NumberText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Checks the rules of a hub that depend on the results. A type that breaks one is left out if it is optional and its
 * target has other rows. Otherwise the whole file is refused.
 */
final class ResultCheck {
    private final List<RowBlock> accepted = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private Optional<String> refusal = Optional.empty();

    ResultCheck(HubRows rows, List<RowBlock> blocks) {
        Findings all = new Findings(rows);
        rows.emit(blocks, all);
        blocks.stream()
                .filter(block -> all.problems.keySet().stream().noneMatch(type -> type.equals(block.type())))
                .forEach(accepted::add);
        for (RowBlock block : blocks) {
            String problem = all.problems.get(block.type());
            if (problem == null) {
                continue;
            }
            String target = block.target().target().id();
            if (block.isEssential()
                    || accepted.stream()
                            .noneMatch(other -> other.target().target().id().equals(target))) {
                refusal = refusal.or(() -> Optional.of(problem));
            } else {
                warnings.add("The hub's file leaves out " + block.describe() + ", which is optional. " + problem);
            }
        }
        Findings written = all.problems.isEmpty() ? all : new Findings(rows);
        if (!all.problems.isEmpty()) {
            rows.emit(accepted, written);
        }
        warnings.addAll(written.remarks());
    }

    List<RowBlock> accepted() {
        return accepted;
    }

    SubmissionFile.Outcome outcome() {
        return new SubmissionFile.Outcome(refusal, refusal.isPresent() ? List.of() : List.copyOf(warnings));
    }

    /** The first problem of each output type of a model task, and what else the user should know about the rows. */
    private static final class Findings implements HubRows.Visitor {
        /** The task whose rows are being visited. */
        private record Place(RowBlock block, HubSeries series, OutputSteps.Step step) {
            String describe() {
                return series.variable()
                        + (series.scenario() > 0 ? " in scenario " + series.scenario() : "")
                        + step.horizon()
                                .map(horizon -> " at " + horizon.describe())
                                .orElse("");
            }
        }

        private final HubRows rows;
        private final Map<OutputType, String> problems = new LinkedHashMap<>();
        private Optional<Place> place = Optional.empty();
        private Optional<String> incomplete = Optional.empty();
        private double previous;
        private long rounded;
        private int mostSkipped;

        Findings(HubRows rows) {
            this.rows = rows;
        }

        @Override
        public void task(RowBlock block, HubSeries series, OutputSteps.Step step, int members) {
            place = Optional.of(new Place(block, series, step));
            previous = Double.NEGATIVE_INFINITY;
            if (members < rows.membersRun(series) && incomplete.isEmpty()) {
                incomplete = Optional.of("The hub's file does not rest on all members: only "
                        + NumberText.grouped(members) + " of " + NumberText.grouped(rows.membersRun(series))
                        + " count for " + place.get().describe() + ".");
            }
        }

        @Override
        public void samples(RowBlock block, int count, int skipped) {
            int minimum = block.type().samples().orElseThrow().minimum();
            mostSkipped = Math.max(mostSkipped, skipped);
            if (count < minimum) {
                problems.putIfAbsent(
                        block.type(),
                        "The hub wants " + NumberText.counted(minimum, "sample") + " of "
                                + block.target().name().describe() + ", but only " + count
                                + " of the kept members have values. Raise the numbers under 'keep' and 'members'.");
            }
        }

        @Override
        public void row(String id, double value, double computed) {
            Place at = place.orElseThrow();
            OutputType type = at.block.type();
            Optional<String> violation = type.value().violation(value);
            if (violation.isEmpty() && type.name().equals(OutputType.QUANTILE) && value < previous) {
                violation = Optional.of("is below the quantile before it");
            }
            if (type.samples().isPresent() && id.length() > type.samples().get().maxIdLength()) {
                violation = Optional.of("has an id that is longer than the hub allows");
            }
            if (violation.isPresent() && !problems.containsKey(type)) {
                problems.put(
                        type,
                        "For " + at.block.target().name().describe() + ", the " + type.name()
                                + (id.isEmpty() ? "" : " " + id) + " of " + at.describe() + " " + violation.get() + "."
                                + hint(type.value(), value));
            }
            rounded += value == computed ? 0 : 1;
            previous = value;
        }

        private static String hint(OutputType.ValueRule rule, double value) {
            if (!Double.isFinite(value)) {
                return " See whether members failed, or the expression has no value there.";
            }
            if (value < rule.minimum() || value > rule.maximum()) {
                return " Check the output's units, or bound it with min or max.";
            }
            return rule.isInteger() && value != Math.rint(value)
                    ? " With 'round_values: true' under 'hub', such values are rounded."
                    : "";
        }

        List<String> remarks() {
            List<String> remarks = new ArrayList<>();
            incomplete.ifPresent(remarks::add);
            if (mostSkipped > 0) {
                remarks.add("The hub's samples pass over up to " + NumberText.counted(mostSkipped, "member")
                        + " without a value.");
            }
            if (rounded > 0) {
                remarks.add("The hub's file has " + NumberText.counted((double) rounded, "value")
                        + " rounded to the nearest integer, as 'round_values' asks.");
            }
            return remarks;
        }
    }
}

package dev.horde.simulation.experiment;

import dev.horde.simulation.model.NamedExpr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Says what each of a result's cells is. They are the outputs at each time in turn and the metrics; then, as far as
 * they are wanted, the same again for the differences and for each factor's two indices; then any fields. A member has
 * its fields straight after its metrics.
 */
public final class ResultLayout {
    /** Records store these by name. */
    public enum ResultKind {
        SERIES,
        METRIC,
        FIELD,
        DIFFERENCE,
        FIRST_ORDER,
        TOTAL_EFFECT
    }

    /**
     * The cells of one output over time, of one metric, which has no times, or of one compartment over the area at one time.
     *
     * @param factor empty but for a sensitivity index
     */
    public record Strand(
            ResultKind table, String name, String factor, List<Double> times, int first, int stride, int length) {
        public int cell(int index) {
            return first + index * stride;
        }

        Strand moved(ResultKind other, String of, int by) {
            return new Strand(other, name, of, times, first + by, stride, length);
        }
    }

    private ResultLayout() {}

    /** Those of a result, in the order of the tables' rows. */
    public static List<Strand> strands(Experiment experiment) {
        List<Strand> table = table(experiment);
        List<Strand> strands = new ArrayList<>(table);
        int size = experiment.outputValueCount();
        if (experiment.options().compared()) {
            table.forEach(strand -> strands.add(strand.moved(ResultKind.DIFFERENCE, "", size)));
        }
        List<String> factors = experiment.options().factors();
        for (Strand strand : table) {
            for (int factor = 0; factor < factors.size(); factor++) {
                int first = firstIndex(experiment, factor);
                strands.add(strand.moved(ResultKind.FIRST_ORDER, factors.get(factor), first));
                strands.add(strand.moved(ResultKind.TOTAL_EFFECT, factors.get(factor), first + size));
            }
        }
        strands.addAll(fields(experiment, firstField(experiment)));
        return strands;
    }

    /** Those of a single member. */
    public static List<Strand> ofMember(Experiment experiment) {
        return Stream.concat(table(experiment).stream(), fields(experiment, experiment.outputValueCount()).stream())
                .toList();
    }

    /** Where a factor's first-order indices start in a result. Its total effects follow them. */
    public static int firstIndex(Experiment experiment, int factor) {
        return experiment.outputValueCount() * ((experiment.options().compared() ? 2 : 1) + 2 * factor);
    }

    public static int firstField(Experiment experiment) {
        return firstIndex(experiment, experiment.options().factors().size());
    }

    /** How many a result has. */
    public static int count(Experiment experiment) {
        return firstField(experiment) + experiment.memberValueCount() - experiment.outputValueCount();
    }

    /** What a kept member's values are: its draws, its metrics, and whether it failed. */
    public static List<String> keptColumns(Experiment experiment) {
        return Stream.of(
                        experiment.uncertain().stream().map(UncertainParameter::name),
                        experiment.outputSpec().metrics().stream().map(NamedExpr::name),
                        Stream.of("failed"))
                .flatMap(Function.identity())
                .toList();
    }

    private static List<Strand> table(Experiment experiment) {
        List<Strand> strands = new ArrayList<>();
        List<NamedExpr> outputs = experiment.outputSpec().outputs();
        List<Double> times = experiment.times().outputs();
        for (int i = 0; i < outputs.size(); i++) {
            strands.add(
                    new Strand(ResultKind.SERIES, outputs.get(i).name(), "", times, i, outputs.size(), times.size()));
        }
        int next = experiment.seriesValueCount();
        for (NamedExpr metric : experiment.outputSpec().metrics()) {
            strands.add(new Strand(ResultKind.METRIC, metric.name(), "", List.of(), next++, 1, 1));
        }
        return strands;
    }

    private static List<Strand> fields(Experiment experiment, int first) {
        List<Strand> strands = new ArrayList<>();
        experiment.fields().ifPresent(fields -> {
            int bins = fields.bins().count();
            for (int compartment : fields.compartments()) {
                String name = experiment.model().compartments().get(compartment).name();
                for (double time : fields.times()) {
                    strands.add(new Strand(
                            ResultKind.FIELD, name, "", List.of(time), first + strands.size() * bins, 1, bins));
                }
            }
        });
        return strands;
    }
}

package dev.horde.output.report;

import dev.horde.output.variables.Variable;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The scenarios, variables and times that a page shows of a sweep. They depend only on the sweep, so the page's size is
 * bounded and does not depend on the order in which results arrive.
 */
final class ReportSelection {
    static final int MAX_FACTORS = 16;
    static final int MAX_OUTPUT_FAMILIES = 48;
    static final int MAX_VARIABLES = 2_000;
    static final int MAX_NUMBERS = 300_000;

    private static final int MAX_POINTS = 10_000;
    private static final int MAX_DETAILS = 60;
    private static final int MAX_METRIC_FAMILIES = 24;
    private static final int MAX_TIMES = 1001;
    private static final int MAX_PATHS = 20;
    private static final int MAX_FIELDS = 6;

    /** Groups are left out until this many scenarios fit, so that there is something to compare. */
    private static final int MIN_DETAILS_OF_GROUPS = 4;

    final VariableSelection outputs;
    final VariableSelection metrics;
    final int[] times;
    final int paths;
    final BitSet withDetails;
    final BitSet withMetrics;
    final BitSet withFields = new BitSet();
    final Optional<FieldDownsampler> fields;
    final List<String> omissions = new ArrayList<>();

    ReportSelection(Sweep sweep) {
        Experiment experiment = sweep.experiment();
        EnsembleOptions options = experiment.options();
        times = Downsampling.evenlySpacedIndices(experiment.times().outputs().size(), MAX_TIMES);
        paths = Math.min(MAX_PATHS, options.retention().trajectories());
        int curves = 1
                + (options.compared() ? 1 : 0)
                + 2 * Math.min(MAX_FACTORS, options.factors().size());
        int numbersPerOutput = times.length * (paths + 3 * curves);
        // Many groups get twice as many numbers.
        boolean hasManyOutputs = experiment.outputSpec().outputCount() > MAX_OUTPUT_FAMILIES;
        int maxNumbers = hasManyOutputs ? 2 * MAX_NUMBERS : MAX_NUMBERS;
        int outputsThatFit = maxNumbers / numbersPerOutput / Math.min(sweep.size(), MIN_DETAILS_OF_GROUPS);
        outputs = VariableSelection.of(
                Variable.outputs(experiment),
                MAX_OUTPUT_FAMILIES,
                Math.max(MAX_OUTPUT_FAMILIES, Math.min(MAX_VARIABLES, outputsThatFit)),
                "outputs");
        withDetails = scenarios(
                sweep, Math.min(MAX_DETAILS, Math.max(2, maxNumbers / Math.max(1, outputs.size() * numbersPerOutput))));
        withMetrics = scenarios(sweep, experiment.metricNames().isEmpty() ? 0 : MAX_POINTS);
        withMetrics.or(withDetails);
        metrics = VariableSelection.of(
                Variable.metrics(experiment),
                MAX_METRIC_FAMILIES,
                Math.min(MAX_VARIABLES, MAX_NUMBERS / 3 / withMetrics.cardinality()),
                "metrics");
        int[] spatial = withDetails.stream()
                .filter(scenario -> sweep.experiment(scenario).fields().isPresent())
                .toArray();
        IntStream.of(Downsampling.evenlySpacedIndices(spatial.length, MAX_FIELDS))
                .forEach(i -> withFields.set(spatial[i]));

        Downsampling.noteTruncation(omissions, withDetails.cardinality(), sweep.size(), "scenarios over time");
        Downsampling.noteTruncation(
                omissions,
                metrics.size() == 0 ? sweep.size() : withMetrics.cardinality(),
                sweep.size(),
                "scenarios' metrics");
        omissions.addAll(outputs.omissions());
        omissions.addAll(metrics.omissions());
        Downsampling.noteTruncation(
                omissions, times.length, experiment.times().outputs().size(), "times");
        Downsampling.noteTruncation(
                omissions, MAX_FACTORS, options.factors().size(), "factors, those with the largest total effects");
        Downsampling.noteTruncation(omissions, withFields.cardinality(), spatial.length, "of those scenarios' fields");
        fields = withFields.isEmpty()
                ? Optional.empty()
                : Optional.of(new FieldDownsampler(experiment, MAX_NUMBERS / withFields.cardinality(), omissions));
    }

    /**
     * Selects the same points of the sweep in each engine and case, as far as the limit allows, so that they can be
     * compared.
     */
    private static BitSet scenarios(Sweep sweep, int maxCount) {
        BitSet chosen = new BitSet();
        int groups = sweep.size() / sweep.points();
        for (int group : maxCount == 0 ? new int[0] : Downsampling.evenlySpacedIndices(groups, maxCount)) {
            IntStream.of(Downsampling.evenlySpacedIndices(sweep.points(), maxCount / groups))
                    .forEach(point -> chosen.set(group * sweep.points() + point));
        }
        return chosen;
    }
}

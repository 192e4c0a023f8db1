package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.ensemble.EnsembleRunner;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.MemberColumns;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.experiment.SweepValues;
import dev.horde.simulation.model.OutputSpec;

/** Checks of a sweep's size against the {@link Limits}. */
final class SweepLimits {
    private static final int MAX_RETAINED_VALUES = 5_000_000;

    /** The approximate number of entries in a full quantile sketch, however many members there are. */
    private static final int SKETCH_ENTRIES = 1024;

    private SweepLimits() {}

    static void checkScenarioCount(double scenarios, Span span) {
        InvalidInputException.throwIfAbove(
                scenarios, Limits.SCENARIOS, "scenarios", span, "use fewer values, or sample them with a design");
    }

    /** Checks the size of one scenario's result. */
    static void checkScenario(Experiment experiment) {
        Span span = experiment.values().span(ExperimentKeys.TIME);
        OutputSpec spec = experiment.outputSpec();
        InvalidInputException.throwIfAbove(
                (double) spec.outputCount() * experiment.times().outputs().size() + spec.metricCount(),
                Limits.OUTPUT_VALUES,
                "output values in a scenario",
                span,
                "ask for fewer outputs or times");
        InvalidInputException.throwIfAbove(
                (double) EnsembleRunner.summarySize(experiment),
                Limits.OUTPUT_VALUES + Limits.FIELD_VALUES,
                "result values, with those for sensitivity and comparison,",
                span,
                "ask for fewer outputs, times or factors");
    }

    static void checkSweep(Experiment experiment, double scenarios, int members) {
        SweepValues values = experiment.values();
        checkScenarioCount(scenarios, values.span(SweepKeys.SWEEP, SweepKeys.DESIGN));
        InvalidInputException.throwIfAbove(
                scenarios * ResultLayout.of(experiment).size(),
                Limits.SWEEP_VALUES,
                "output values in all",
                values.span(ExperimentKeys.TIME),
                "ask for fewer outputs, times or scenarios");
        checkRetainedMembers(experiment, members);
        if (!experiment.quantiles().isEmpty()) {
            InvalidInputException.throwIfAbove(
                    (double) experiment.outputValueCount() * Math.min(members, SKETCH_ENTRIES),
                    Limits.QUANTILE_VALUES,
                    "values kept for quantiles",
                    values.span(ExperimentKeys.QUANTILES),
                    "ask for fewer outputs or times");
        }
    }

    static void checkRetainedMembers(Experiment experiment, int members) {
        EnsembleOptions.RetentionOptions retention = experiment.options().retention();
        InvalidInputException.throwIfAbove(
                (double) Math.min(members, retention.members())
                                * MemberColumns.of(experiment).size()
                        + (double) Math.min(members, retention.trajectories()) * experiment.seriesValueCount(),
                MAX_RETAINED_VALUES,
                "values of single members in a scenario",
                experiment.values().span(ExperimentKeys.KEEP),
                "keep fewer");
    }
}

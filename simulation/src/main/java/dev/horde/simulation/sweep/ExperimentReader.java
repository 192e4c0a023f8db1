package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.engine.MemberTask;
import dev.horde.simulation.experiment.DeclaredModel;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.SweepValues;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import java.util.BitSet;
import java.util.List;
import java.util.Set;

/** Builds an {@link Experiment} from the values of a sweep's keys, and does the checks that involve several keys. */
final class ExperimentReader {
    private ExperimentReader() {}

    /** {@code varied} holds the indices of the parameters that differ between scenarios. */
    static Experiment read(SweepValues values, Set<Integer> varied, DiagnosticCollector diagnostics) {
        DeclaredModel declared = values.get(ExperimentKeys.MODEL);
        checkUncertain(values.get(ExperimentKeys.UNCERTAIN), varied, diagnostics);
        if (values.has(ExperimentKeys.GIVEN)
                && !values.get(ExperimentKeys.SENSITIVITY).isEmpty()) {
            diagnostics.add(
                    ErrorCode.MISPLACED,
                    values.span(ExperimentKeys.GIVEN),
                    "Sobol indices need independent factors, and 'given' makes them dependent",
                    "leave out 'given' or 'sensitivity'; the condition can be a metric with indices of its own");
        }
        if (values.get(ExperimentKeys.FILTER).paths() > 1
                && (values.has(ExperimentKeys.SENSITIVITY) || values.has(ExperimentKeys.PRECISION))) {
            diagnostics.add(
                    ErrorCode.MISPLACED,
                    values.span(ExperimentKeys.FILTER),
                    "'sensitivity' and 'precision' need independent members, and the paths of one filter are not",
                    "leave out 'paths'");
        }
        OutputSpec outputSpec = values.get(ExperimentKeys.OUTPUTS);
        EnsembleOptions.RetentionOptions retention = values.get(ExperimentKeys.KEEP);
        List<String> taskOutputs =
                SweepKeys.task(values).map(MemberTask::outputNames).orElse(List.of());
        if (!taskOutputs.isEmpty()) {
            retention = retention.withAllMembers();
            // Format version 1 wrote a placeholder metric for each output of a task. The outputs replace those metrics
            // and take their names.
            if (values.has(ExperimentKeys.METRICS)) {
                taskOutputs = outputSpec.metrics().stream().map(NamedExpr::name).toList();
                outputSpec = new OutputSpec(
                        outputSpec.outputs(),
                        outputSpec.observations(),
                        List.of(),
                        List.of(),
                        Expr.ONE,
                        outputSpec.referencedFlows());
            }
        }
        Experiment experiment = new Experiment(
                declared.withParameterValues(values.get(ExperimentKeys.SET)),
                outputSpec,
                values.get(ExperimentKeys.TIME),
                values.get(ExperimentKeys.UNCERTAIN),
                values.get(ExperimentKeys.QUANTILES),
                values.get(ExperimentKeys.SEED),
                values.get(ExperimentKeys.PRECISION),
                new EnsembleOptions(
                        values.has(ExperimentKeys.BASELINE), values.get(ExperimentKeys.SENSITIVITY), retention),
                declared.space(),
                values.get(ExperimentKeys.FIELDS),
                varied,
                taskOutputs,
                values,
                declared.scope());
        SweepLimits.checkScenario(experiment);
        return experiment;
    }

    private static void checkUncertain(
            List<UncertainParameter> uncertain, Set<Integer> varied, DiagnosticCollector diagnostics) {
        BitSet drawn = new BitSet();
        for (UncertainParameter u : uncertain) {
            if (varied.contains(u.parameter()) || drawn.get(u.parameter())) {
                diagnostics.add(
                        ErrorCode.NAME_CLASH,
                        u.span(),
                        "'" + u.name() + "' is drawn here, but also gets values elsewhere in the sweep",
                        "keep one; to vary the distribution, write it with another parameter and vary that");
            }
            drawn.set(u.parameter());
        }
        for (UncertainParameter u : uncertain) {
            if (!u.arguments().stream().allMatch(argument -> argument.usesOnly(VariableKind.PARAMETER))
                    || ExprTraversal.variables(VariableKind.PARAMETER, u.arguments())
                            .intersects(drawn)) {
                diagnostics.add(
                        ErrorCode.MISPLACED,
                        u.span(),
                        "a distribution's arguments can use only parameters that are not uncertain",
                        "draw each parameter separately, and combine them under 'define'");
            }
        }
    }
}

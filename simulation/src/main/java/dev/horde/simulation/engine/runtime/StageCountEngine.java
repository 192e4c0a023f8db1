package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.ParameterFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * An engine for a model whose numbers of Erlang stages differ between scenarios. Each scenario has the equations of its
 * own chains, so the engine is prepared again for each combination that occurs.
 */
public final class StageCountEngine implements PreparedEngine {
    private static final int MAX_PREPARED = 16;

    private final Experiment experiment;
    private final Function<Experiment, PreparedEngine> prepare;
    private final PreparedEngine asWritten;
    private final Map<List<Double>, PreparedEngine> prepared = new LinkedHashMap<>(MAX_PREPARED, 0.75f, true);

    private StageCountEngine(Experiment experiment, Function<Experiment, PreparedEngine> prepare) {
        this.experiment = experiment;
        this.prepare = prepare;
        asWritten = prepare.apply(experiment);
    }

    /** Prepares an engine that makes chains. It must compile nothing until it is asked for a runner. */
    public static PreparedEngine of(Experiment experiment, String label, Function<Experiment, PreparedEngine> prepare) {
        boolean varies = false;
        for (Flow flow : erlangFlows(experiment.model())) {
            Duration duration = flow.duration().orElseThrow();
            BitSet used = ExprTraversal.variables(
                    VariableKind.PARAMETER, duration.arguments().subList(0, 1));
            if (used.intersects(experiment.variableParameters())) {
                throw new InvalidInputException(
                        ErrorCode.ENGINE,
                        duration.span(),
                        label + " has an equation for each stage, so their number cannot be drawn or fitted",
                        "sweep it, or use the ssa or binomial engine");
            }
            varies |= experiment.varied().stream().anyMatch(used::get);
        }
        return varies ? new StageCountEngine(experiment, prepare) : prepare.apply(experiment);
    }

    private static List<Flow> erlangFlows(Model model) {
        return model.flows().stream()
                .filter(flow -> flow.hasDuration(Duration.Kind.ERLANG))
                .toList();
    }

    @Override
    public void check(double[] parameters) {
        asWritten.check(parameters);
    }

    @Override
    public void describe(DiagnosticCollector diagnostics) {
        asWritten.describe(diagnostics);
    }

    @Override
    public double checkCost() {
        return asWritten.checkCost();
    }

    @Override
    public double cost(double[] parameters) {
        return asWritten.cost(parameters);
    }

    @Override
    public MemberRunner newRunner() {
        return new MemberRunner() {
            private @Nullable PreparedEngine engine;
            private @Nullable MemberRunner runner;

            @Override
            public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
                PreparedEngine needed = preparedFor(parameters);
                MemberRunner current = needed == engine && runner != null ? runner : needed.newRunner();
                engine = needed;
                runner = current;
                current.run(parameters, firstMember, count, sink);
            }
        };
    }

    private synchronized PreparedEngine preparedFor(double[] parameters) {
        List<Double> key = new ArrayList<>();
        List<Flow> flows = new ArrayList<>(experiment.model().flows());
        flows.replaceAll(flow -> {
            if (!flow.hasDuration(Duration.Kind.ERLANG)) {
                return flow;
            }
            Duration duration = flow.duration().orElseThrow();
            double[] stages = ParameterFunction.evaluate(
                            duration.arguments().subList(0, 1), List.of(flow.domain()), parameters)
                    .get(0);
            // Members whose number is invalid fail when they start.
            Arrays.setAll(stages, i -> stages[i] >= 1 && stages[i] <= Limits.ERLANG_STAGES ? stages[i] : 1);
            DoubleStream.of(stages).forEach(key::add);
            return flow.withDuration(duration.withArguments(List.of(
                    Expr.array(flow.domain(), stages), duration.arguments().get(1))));
        });
        PreparedEngine engine = prepared.computeIfAbsent(
                key,
                unused -> prepare.apply(experiment.with(
                        experiment.model().with(experiment.model().compartments(), flows))));
        if (prepared.size() > MAX_PREPARED) {
            prepared.remove(prepared.keySet().iterator().next());
        }
        return engine;
    }
}

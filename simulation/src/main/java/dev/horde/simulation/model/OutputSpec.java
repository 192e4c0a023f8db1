package dev.horde.simulation.model;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The results to record for each member: outputs at the output times, and metrics that are computed from functionals of
 * its trajectory.
 *
 * @param given the condition, in the same terms as a metric, that a member must meet to count in the statistics
 * @param referencedFlows the flows that the outputs and metrics refer to by name
 */
public record OutputSpec(
        List<NamedExpr> outputs,
        List<Observation> observations,
        List<TrajectoryFunctional> functionals,
        List<NamedExpr> metrics,
        Expr given,
        List<Flow> referencedFlows) {
    /** The name of the metric that a sweep with data has after its own. */
    public static final String LOG_LIKELIHOOD = "log_likelihood";

    public static final OutputSpec NONE =
            new OutputSpec(List.of(), List.of(), List.of(), List.of(), Expr.ONE, List.of());

    /**
     * A single number that summarises one expression over the whole trajectory, such as its peak. Metrics refer to
     * functionals by index.
     */
    public record TrajectoryFunctional(Type type, Expr argument) {}

    public enum Type {
        PEAK,
        PEAK_TIME,
        FINAL,
        INTEGRAL,
        /** Infinite if the condition never holds. */
        FIRST_TIME,
        /** The log-likelihood of the sweep's data. It has no argument. */
        LOG_LIKELIHOOD
    }

    public OutputSpec map(UnaryOperator<Expr> transform) {
        UnaryOperator<NamedExpr> named = n -> n.map(transform);
        return new OutputSpec(
                outputs.stream().map(named).toList(),
                observations.stream()
                        .map(observation -> observation.map(transform))
                        .toList(),
                functionals.stream()
                        .map(functional ->
                                new TrajectoryFunctional(functional.type, transform.apply(functional.argument)))
                        .toList(),
                metrics.stream().map(named).toList(),
                transform.apply(given),
                referencedFlows);
    }

    /** Returns a copy with other outputs and functionals and no observations, for an engine to compute. */
    public OutputSpec withEngineParts(List<NamedExpr> otherOutputs, List<TrajectoryFunctional> otherFunctionals) {
        return new OutputSpec(otherOutputs, List.of(), otherFunctionals, metrics, given, referencedFlows);
    }

    public OutputSpec withFunctionals(List<TrajectoryFunctional> others) {
        return new OutputSpec(outputs, observations, others, metrics, given, referencedFlows);
    }

    /** The expressions that read a member's state: those of its outputs, observations and functionals. */
    public List<Expr> expressions() {
        return Stream.of(
                        outputs.stream().map(NamedExpr::expr),
                        observations.stream().flatMap(observation -> observation.arguments().stream()),
                        functionals.stream().map(TrajectoryFunctional::argument))
                .flatMap(Function.identity())
                .toList();
    }

    /** Returns the distinct arguments of the functionals of these types. */
    public List<Expr> argumentsOf(Type... types) {
        return functionals.stream()
                .filter(functional -> List.of(types).contains(functional.type))
                .map(TrajectoryFunctional::argument)
                .distinct()
                .toList();
    }

    /** The number of outputs, with each element of a family counted. */
    public int outputCount() {
        return count(outputs);
    }

    public int metricCount() {
        return count(metrics);
    }

    public List<String> outputNames() {
        return names(outputs);
    }

    public List<String> metricNames() {
        return names(metrics);
    }

    private static int count(List<NamedExpr> all) {
        int count = 0;
        for (NamedExpr named : all) {
            count += named.names().size();
        }
        return count;
    }

    private static List<String> names(List<NamedExpr> all) {
        return all.stream().flatMap(named -> named.names().stream()).toList();
    }

    /** Returns a symbol's value, as one array or element by element. */
    public static List<NamedExpr> named(Symbol symbol, Scope scope) {
        if (scope.keepsArrays()) {
            return List.of(NamedExpr.of(
                    symbol.family(),
                    symbol.array().get(),
                    symbol.indexedName().key().span()));
        }
        return IntStream.range(0, symbol.names().size())
                .mapToObj(i ->
                        NamedExpr.element(symbol.names().get(i), symbol.values().apply(i), symbol.family()))
                .toList();
    }
}

package dev.horde.output.variables;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One output, metric, input or compartment, with its group in each stratum by which it is indexed.
 *
 * @param name its full name, such as {@code cases[old]}
 * @param strata a distinct name for each index. A stratum that is used again is numbered, as in {@code state_2}
 * @param groups its label in each of those
 */
public record Variable(String name, List<String> strata, List<String> groups, ValueKind kind) {
    /** Returns the outputs, in the order of a result's values. */
    public static List<Variable> outputs(Experiment experiment) {
        return elementsOf(experiment.outputSpec().outputs(), List.of());
    }

    /** Returns the metrics, or the outputs of a member task that stand in their place. */
    public static List<Variable> metrics(Experiment experiment) {
        OutputSpec spec = experiment.outputSpec();
        List<String> names = experiment.metricNames();
        return names.equals(spec.metricNames())
                ? elementsOf(spec.metrics(), spec.functionals())
                : names.stream()
                        .map(name -> new Variable(name, List.of(), List.of(), ValueKind.NUMBER))
                        .toList();
    }

    private static List<Variable> elementsOf(
            List<NamedExpr> expressions, List<OutputSpec.TrajectoryFunctional> functionals) {
        List<Variable> variables = new ArrayList<>();
        for (NamedExpr named : expressions) {
            List<String> strata = numberRepeats(named.strata());
            ValueKind kind = ValueKind.of(named.expr(), functionals);
            for (int element = 0; element < named.names().size(); element++) {
                variables.add(new Variable(named.names().get(element), strata, named.groups(element), kind));
            }
        }
        return variables;
    }

    /** Returns each element of a family, in the order of its list. */
    public static List<Variable> elementsOf(Family family) {
        return elementsOf(
                family.names().stream()
                        .map(name -> NamedExpr.element(name, Expr.ZERO, family))
                        .toList(),
                List.of());
    }

    /** Returns the compartments at these positions of a model whose strata are written out. */
    public static List<Variable> compartments(Experiment experiment, IntStream positions) {
        return elementsOf(
                positions
                        .mapToObj(experiment.model().compartments()::get)
                        .map(compartment -> NamedExpr.element(
                                compartment.name(),
                                Expr.ZERO,
                                experiment
                                        .scope()
                                        .find(withoutIndices(compartment.name()))
                                        .map(Symbol::family)
                                        .orElse(compartment.family())))
                        .toList(),
                List.of());
    }

    /** Returns {@code cases} for {@code cases[old]}. */
    public static String withoutIndices(String name) {
        int bracket = name.indexOf('[');
        return bracket < 0 ? name : name.substring(0, bracket).strip();
    }

    /** The name that it shares with the other groups. */
    public String family() {
        return strata.isEmpty() ? name : withoutIndices(name);
    }

    public Variable withKind(ValueKind other) {
        return new Variable(name, strata, groups, other);
    }

    private static List<String> numberRepeats(List<String> strata) {
        List<String> distinct = new ArrayList<>();
        for (String stratum : strata) {
            String name = stratum;
            for (int use = 2; distinct.contains(name) || (use > 2 && strata.contains(name)); use++) {
                name = stratum + "_" + use;
            }
            distinct.add(name);
        }
        return List.copyOf(distinct);
    }
}

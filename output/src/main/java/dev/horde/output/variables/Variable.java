package dev.horde.output.variables;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.NamedExpr;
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
public record Variable(String name, List<String> strata, List<String> groups) {
    /** Returns each element of the expressions, in the order of a result's values. */
    public static List<Variable> elementsOf(List<NamedExpr> expressions) {
        List<Variable> variables = new ArrayList<>();
        for (NamedExpr named : expressions) {
            List<String> strata = numberRepeats(named.strata());
            for (int element = 0; element < named.names().size(); element++) {
                variables.add(new Variable(named.names().get(element), strata, named.groups(element)));
            }
        }
        return variables;
    }

    /** Returns each element of a family, in the order of its list. */
    public static List<Variable> elementsOf(Family family) {
        return elementsOf(family.names().stream()
                .map(name -> NamedExpr.element(name, Expr.ZERO, family))
                .toList());
    }

    /** Returns the compartments at these positions of a model whose strata are written out. */
    public static List<Variable> compartments(Experiment experiment, IntStream positions) {
        return elementsOf(positions
                .mapToObj(experiment.model().compartments()::get)
                .map(compartment -> NamedExpr.element(
                        compartment.name(),
                        Expr.ZERO,
                        experiment
                                .scope()
                                .find(withoutIndices(compartment.name()))
                                .map(Symbol::family)
                                .orElse(compartment.family())))
                .toList());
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

package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the change in an expression since the previous output time in terms of {@code incidence}, where it can. */
final class IncidenceForm {
    private final Sweep sweep;
    private final Model model;
    private final Scope scope;

    IncidenceForm(Sweep sweep) {
        this.sweep = sweep;
        model = sweep.experiment().model();
        scope = sweep.experiment().scope();
    }

    /** Returns empty unless the expression is linear in cumulative flows, or a compartment that only flows change. */
    Optional<String> ofChangeIn(ScalarNode expression) {
        AstNode syntax = scope.parse(expression);
        if (isLinear(syntax)) {
            return Optional.of(expression.text().replaceAll("\\bcumulative(?=\\s*\\()", "incidence"));
        }
        return IntStream.range(0, model.compartments().size())
                .filter(i -> model.compartments().get(i).name().equals(expression.text()) && changesOnlyByFlows(i))
                .mapToObj(this::netInflow)
                .flatMap(Optional::stream)
                .findFirst();
    }

    /** Whether this is a sum of cumulative flows, each with a factor that stays the same throughout a run. */
    private boolean isLinear(AstNode syntax) {
        if (syntax instanceof AstNode.Call call) {
            return call.name().equals("cumulative");
        }
        if (syntax instanceof AstNode.Summation sum) {
            return isLinear(sum.body());
        }
        if (syntax instanceof AstNode.Prefix prefix) {
            return !prefix.operator().equals("not") && isLinear(prefix.operand());
        }
        if (!(syntax instanceof AstNode.Chain chain)) {
            return false;
        }
        if (List.of("+", "-").containsAll(chain.operators())) {
            return chain.operands().stream().allMatch(this::isLinear);
        }
        int[] varying = IntStream.range(0, chain.operands().size())
                .filter(i -> !isConstant(chain.operands().get(i)))
                .toArray();
        return List.of("*", "/").containsAll(chain.operators())
                && varying.length == 1
                && (varying[0] == 0 || chain.operators().get(varying[0] - 1).equals("*"))
                && isLinear(chain.operands().get(varying[0]));
    }

    private boolean isConstant(AstNode syntax) {
        if (syntax instanceof AstNode.Reference reference) {
            return scope.find(reference.name()).filter(this::isFixedParameter).isPresent();
        }
        if (syntax instanceof AstNode.Prefix prefix) {
            return isConstant(prefix.operand());
        }
        if (syntax instanceof AstNode.Chain chain) {
            return chain.operands().stream().allMatch(this::isConstant);
        }
        return syntax instanceof AstNode.Literal;
    }

    private boolean isFixedParameter(Symbol symbol) {
        return symbol.role() == Symbol.Role.PARAMETER
                && model.changingParameters().stream()
                        .mapToObj(i ->
                                IndexedName.familyOf(model.parameters().get(i).name()))
                        .noneMatch(symbol.indexedName().name()::equals);
    }

    /** In space, a total can also change at the edges. */
    private boolean changesOnlyByFlows(int compartment) {
        return !model.keepsArrays()
                && !sweep.file().has("space")
                && Stream.concat(model.equations().stream(), model.diffusions().stream())
                        .noneMatch(equation -> equation.compartment() == compartment)
                && model.assignments().noneMatch(assignment -> isState(assignment.target(), compartment));
    }

    private static boolean isState(Expr variable, int compartment) {
        return variable.is(VariableKind.STATE) && variable.index() == compartment;
    }

    private Optional<String> netInflow(int compartment) {
        List<String> terms = new ArrayList<>();
        for (Flow flow : model.flows()) {
            double change = flow.netChanges().getOrDefault(compartment, 0.0);
            if (change != 0) {
                terms.add((change < 0 ? "- " : terms.isEmpty() ? "" : "+ ")
                        + (Math.abs(change) == 1 ? "" : NumberText.exact(Math.abs(change)) + " * ")
                        + "incidence(" + flow.name() + ")");
            }
        }
        return terms.isEmpty() ? Optional.empty() : Optional.of(String.join(" ", terms));
    }
}

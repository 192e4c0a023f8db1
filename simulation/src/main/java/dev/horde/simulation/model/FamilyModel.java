package dev.horde.simulation.model;

import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.language.Family;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Reduces a model whose families are arrays to one in which each family is a single compartment, for the analyses that
 * go by the form of the rates. Indices and sums are dropped, and a constant array becomes an unknown parameter.
 */
public final class FamilyModel {
    private final Model model;
    private final ExprRewriter dropping;

    public FamilyModel(Model model) {
        this.model = model;
        Expr unknown = Expr.variable(VariableKind.PARAMETER, model.parameters().size());
        dropping = new ExprRewriter(node -> switch (node.op()) {
            case INDEX, SUM, GATHER -> node.arg(0);
            case ARRAY -> unknown;
            case VARIABLE -> node.over(Domain.SCALAR);
            case IF ->
                node.arg(2).is(0) && node.arg(0).usesOnly(VariableKind.PARAMETER)
                        ? node.arg(0).times(node.arg(1))
                        : node;
            default -> node;
        });
    }

    public Expr reduce(Expr expr) {
        return model.keepsArrays() ? dropping.apply(expr) : expr;
    }

    public Model model() {
        Model reduced = model.map(this::reduce);
        return reduced.with(
                reduced.compartments().stream()
                        .map(c -> new Model.Compartment(Family.scalar(c.name()), c.initialValue(), c.span()))
                        .toList(),
                reduced.flows().stream().flatMap(FamilyModel::reduce).toList());
    }

    /**
     * A flow between the groups of one family would cancel out. That is right for movement, but an infection within a
     * family must still count as a gain and a loss.
     */
    private static Stream<Flow> reduce(Flow flow) {
        boolean infects = flow.netTerms().size() > flow.netChanges().size() && isNonlinear(flow.rate());
        return infects
                ? Stream.of(
                        new Flow(flow.name(), Map.of(), flow.products(), flow.rate(), flow.span()),
                        new Flow(flow.name(), flow.reactants(), Map.of(), flow.rate(), flow.span()))
                : Stream.of(new Flow(flow.name(), flow.reactants(), flow.products(), flow.rate(), flow.span()));
    }

    private static boolean isNonlinear(Expr rate) {
        return ExprTraversal.nodes(List.of(rate)).stream()
                .anyMatch(node ->
                        node.op() == Op.MUL && node.args().stream().allMatch(arg -> arg.uses(VariableKind.STATE)));
    }
}

package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.SumFactorisation;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Works out from their domains how many elements an experiment's arrays have, and refuses those that are too large. */
public final class ArraySizes {
    /** The most terms in a matrix product, whose terms are not stored. */
    private static final long MAX_TERMS = 2_000_000_000;

    private static final String HINT = "use fewer groups, or give the pairs that matter in a table with 'missing: 0'";

    private ArraySizes() {}

    /** Returns the number of operations on elements in all of the model's rates. Throws if an array is too large. */
    public static double check(Experiment experiment) {
        Model model = experiment.model();
        if (!model.keepsArrays()) {
            return ExprTraversal.nodes(model.derivatives()).size();
        }
        ExprRewriter factorising = SumFactorisation.rewriter();
        Span results = experiment.values().span(ExperimentKeys.OUTPUTS, ExperimentKeys.METRICS);
        OutputSpec spec = experiment.outputSpec();
        Stream.of(spec.outputs(), spec.metrics())
                .flatMap(List::stream)
                .forEach(named -> operations(List.of(factorising.apply(named.expr())), results));
        spec.observations().forEach(observation -> {
            require(observation.family().domain().size(), observation.span());
            operations(factorising.apply(observation.arguments()), observation.span());
        });
        spec.functionals().forEach(functional -> {
            require(functional.argument().domain().asDense().size(), results);
            operations(List.of(factorising.apply(functional.argument())), results);
        });
        model.assignments().forEach(a -> operations(List.of(factorising.apply(a.value())), a.span()));
        model.compartments().forEach(c -> operations(List.of(factorising.apply(c.initialValue())), c.span()));
        model.equations().forEach(e -> operations(List.of(factorising.apply(e.rate())), e.span()));
        double total = 0;
        for (Flow flow : model.flows()) {
            total += operations(model.with(model.compartments(), List.of(flow)).derivatives(), flow.span());
        }
        return total;
    }

    /** An operation is computed only at the elements that its readers need, which may be the rows of a sparse table. */
    private static double operations(List<Expr> roots, Span span) {
        List<Expr> nodes = ExprTraversal.nodes(roots);
        Map<Expr, Double> needed = new HashMap<>();
        roots.forEach(root -> needed.put(root, root.domain().size()));
        double total = 0;
        for (int i = nodes.size() - 1; i >= 0; i--) {
            Expr node = nodes.get(i);
            Double count = needed.get(node);
            if (count == null || (node.op().arity() == 0 && node.op() != Op.VARIABLE)) {
                continue;
            }
            require(count, span);
            total += count;
            if (node.op() == Op.SUM && node.arg(0).op() == Op.MUL) {
                double terms = node.arg(0).domain().size();
                InvalidInputException.throwIfAbove(terms, MAX_TERMS, "terms in sums", span, HINT);
                total += terms / 4;
                node.arg(0)
                        .args()
                        .forEach(arg ->
                                needed.merge(arg, Math.min(terms, arg.domain().size()), Math::max));
            } else {
                double read = switch (node.op()) {
                    case SUM -> Double.POSITIVE_INFINITY;
                    case GATHER -> node.gather().from().size();
                    default -> count;
                };
                node.args()
                        .forEach(arg ->
                                needed.merge(arg, Math.min(read, arg.domain().size()), Math::max));
            }
        }
        return total;
    }

    private static void require(double elements, Span span) {
        InvalidInputException.throwIfAbove(elements, Limits.ARRAY_ELEMENTS, "combinations of groups", span, HINT);
    }
}

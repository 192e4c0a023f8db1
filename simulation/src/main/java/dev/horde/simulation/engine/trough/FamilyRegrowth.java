package dev.horde.simulation.engine.trough;

import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.FamilyModel;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;

/**
 * The {@link RegrowthAnalysis} of a model whose families are arrays. Its groups are made of whole families, and each
 * element of a family has a chain of its own.
 */
final class FamilyRegrowth {
    private final Model model;
    private final FamilyModel families;
    private final Model reduced;

    private FamilyRegrowth(Model model) {
        this.model = model;
        families = new FamilyModel(model);
        reduced = families.model();
    }

    static List<RegrowingGroup> groups(LoweredModel lowered) {
        FamilyRegrowth analysis = new FamilyRegrowth(lowered.model());
        LoweredModel reduced =
                lowered.with(analysis.reduced, lowered.outputSpec().map(analysis.families::reduce));
        return RegrowthAnalysis.groups(reduced, new BitSet(), analysis::growsAsOne).stream()
                .map(analysis::overElements)
                .toList();
    }

    /**
     * One element of a family may dwindle while another thrives and changes its growth rate, as competing species or
     * strains do. That rate can only fall if the set's gains are products of sums, and what they use outside it is only
     * ever used up, as the susceptibles of a closed epidemic are.
     */
    private boolean growsAsOne(BitSet set) {
        List<RateTerm> terms = RateTerm.of(reduced);
        List<RateTerm> own =
                terms.stream().filter(term -> set.get(term.compartment())).toList();
        List<Expr> nodes = ExprTraversal.nodes(own.stream().map(RateTerm::expr).toList());
        BitSet used = ExprTraversal.variables(VariableKind.STATE, nodes);
        used.andNot(set);
        return nodes.stream().allMatch(node -> isIncreasing(node) && !multipliesWithin(node, set))
                && own.stream()
                        .filter(term -> !term.mayGain())
                        .noneMatch(loss -> ExprTraversal.variables(VariableKind.STATE, List.of(loss.expr()))
                                .intersects(used))
                && terms.stream().noneMatch(term -> used.get(term.compartment()) && term.mayGain())
                && model.flows().stream()
                        .flatMap(flow -> flow.netTerms().stream())
                        .noneMatch(term -> used.get(term.compartment()) && term.count() > 0);
    }

    private static boolean isIncreasing(Expr node) {
        return !node.uses(VariableKind.STATE)
                || List.of(Op.VARIABLE, Op.ADD, Op.MUL).contains(node.op())
                || (node.op() == Op.DIV && !node.arg(1).uses(VariableKind.STATE));
    }

    private static boolean multipliesWithin(Expr node, BitSet set) {
        return node.op() == Op.MUL
                && node.args().stream()
                        .allMatch(arg -> ExprTraversal.variables(VariableKind.STATE, List.of(arg))
                                .intersects(set));
    }

    private RegrowingGroup overElements(RegrowingGroup group) {
        BitSet set = new BitSet();
        group.compartments().forEach(set::set);
        ExprRewriter emptying = RegrowthAnalysis.emptying(set);
        List<Expr> derivatives = model.derivatives();
        Expr inflow = Expr.sum(set.stream()
                .mapToObj(i -> emptying.apply(derivatives.get(i))
                        .abs()
                        .sumOver(domain(i).dimensions()))
                .toList());
        List<List<Integer>> chains = new ArrayList<>();
        for (List<Integer> chain : group.chains()) {
            // An element can share a tolerance only with the one element of the first family that has its groups.
            List<Dimension> first = domain(chain.get(0)).dimensions();
            Predicate<Integer> follows = i -> domain(i).dimensions().containsAll(first);
            chains.add(chain.stream().filter(follows).toList());
            chain.stream().filter(follows.negate()).forEach(i -> chains.add(List.of(i)));
        }
        return new RegrowingGroup(
                group.compartments(), chains, inflow, group.scalable() && RegrowthAnalysis.mayStop(inflow));
    }

    private Domain domain(int compartment) {
        return model.compartments().get(compartment).domain();
    }
}

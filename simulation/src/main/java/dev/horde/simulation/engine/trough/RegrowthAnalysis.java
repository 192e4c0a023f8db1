package dev.horde.simulation.engine.trough;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides which of a model's {@link SelfReproducingSets} can grow back from a trough, from its equations alone. */
public final class RegrowthAnalysis {
    /** Watching a part costs a share of each step, so that is done only where the groups and their parts are few. */
    private static final int MAX_PARTS = 4;

    private final Model model;
    private final List<Expr> derivatives;
    private final VanishingRates rates;
    private final Map<Integer, List<RateTerm>> termsByCompartment;
    private final BitSet changedFromOutside;
    private final BitSet changingParameters;
    private final BitSet unscalable;
    private final Predicate<BitSet> growsAsOne;

    private RegrowthAnalysis(
            LoweredModel lowered,
            List<RateTerm> terms,
            VanishingRates rates,
            List<BitSet> sets,
            BitSet diffusing,
            Predicate<BitSet> growsAsOne) {
        this.rates = rates;
        this.growsAsOne = growsAsOne;
        model = lowered.model();
        derivatives = model.derivatives();
        termsByCompartment = terms.stream().collect(Collectors.groupingBy(RateTerm::compartment));
        changingParameters = model.changingParameters();
        changedFromOutside = ExprTraversal.variables(
                VariableKind.STATE,
                model.assignments().map(Event.Assignment::target).toList());
        changedFromOutside.or(diffusing);
        unscalable = UnscalableCompartments.of(lowered, sets);
    }

    /** {@code diffusing} are the compartments that move through space. */
    public static List<RegrowingGroup> groups(LoweredModel lowered, BitSet diffusing) {
        return lowered.model().keepsArrays() ? FamilyRegrowth.groups(lowered) : groups(lowered, diffusing, set -> true);
    }

    /** {@code growsAsOne} tells whether no part of a set can change the growth rate of another while it is small. */
    static List<RegrowingGroup> groups(LoweredModel lowered, BitSet diffusing, Predicate<BitSet> growsAsOne) {
        List<RateTerm> terms = RateTerm.of(lowered.model());
        VanishingRates rates =
                new VanishingRates(terms.stream().map(RateTerm::expr).toList());
        SelfReproducingSets search =
                new SelfReproducingSets(lowered.model().compartments().size(), terms, rates);
        List<BitSet> sets = search.find();
        if (sets.isEmpty()) {
            return List.of();
        }
        RegrowthAnalysis analysis = new RegrowthAnalysis(lowered, terms, rates, sets, diffusing, growsAsOne);
        List<RegrowingGroup> groups = new ArrayList<>();
        for (BitSet set : sets) {
            analysis.group(set).ifPresent(group -> {
                groups.add(group);
                if (sets.size() <= MAX_PARTS && group.chains().size() > 1) {
                    groups.addAll(analysis.parts(
                            search.parts(set).limit(MAX_PARTS + 1).toList()));
                }
            });
        }
        return groups;
    }

    /** A single part has the troughs of its whole group. */
    private List<RegrowingGroup> parts(List<BitSet> parts) {
        return parts.size() == 1 || parts.size() > MAX_PARTS
                ? List.of()
                : parts.stream()
                        .flatMap(part -> group(part).stream())
                        .map(part -> new RegrowingGroup(part.compartments(), List.of(), part.inflow(), false))
                        .toList();
    }

    private Optional<RegrowingGroup> group(BitSet set) {
        ExprRewriter emptying = emptying(set);
        List<Expr> own = set.stream().mapToObj(derivatives::get).toList();
        Expr inflow = Expr.sum(emptying.apply(own).stream().map(Expr::abs).toList());
        if ((inflow.is(0) && hasFixedGrowthRate(own, emptying) && growsAsOne.test(set))
                || diesOutInFiniteTime(set, emptying)) {
            return Optional.empty();
        }

        return Optional.of(new RegrowingGroup(
                set.stream().boxed().toList(), chains(set), inflow, mayStop(inflow) && !set.intersects(unscalable)));
    }

    static boolean mayStop(Expr inflow) {
        return inflow.is(0) || inflow.uses(VariableKind.TIME) || inflow.uses(VariableKind.PARAMETER);
    }

    static ExprRewriter emptying(BitSet set) {
        return new ExprRewriter(node -> node.is(VariableKind.STATE) && set.get(node.index()) ? Expr.ZERO : node);
    }

    /**
     * Whether nothing that the group's rates depend on changes while it is empty. Once it decays, it does so for ever.
     */
    private boolean hasFixedGrowthRate(List<Expr> own, ExprRewriter emptying) {
        BitSet used = ExprTraversal.variables(VariableKind.STATE, own);
        return own.stream().noneMatch(derivative -> derivative.uses(VariableKind.TIME))
                && !ExprTraversal.variables(VariableKind.PARAMETER, own).intersects(changingParameters)
                && !used.intersects(changedFromOutside)
                && used.stream()
                        .allMatch(i -> emptying.apply(derivatives.get(i)).is(0));
    }

    /** A loss such as {@code sqrt(I)} or {@code if(I > 0, 5, 0)} takes the group to exactly 0, where it stays. */
    private boolean diesOutInFiniteTime(BitSet set, ExprRewriter emptying) {
        Predicate<Expr> vanishes =
                node -> node.uses(VariableKind.STATE) && emptying.apply(node).is(0);
        List<Expr> losses = terms(set)
                .filter(term -> term.sign() != RateTerm.Sign.GAIN)
                .map(RateTerm::expr)
                .toList();
        Predicate<Expr> switchesAtZero = node -> node.op().isComparison()
                && node.args().stream().anyMatch(side -> side.is(0))
                && node.args().stream().anyMatch(vanishes);
        return ExprTraversal.nodes(losses).stream().anyMatch(node -> isRoot(node) && vanishes.test(node.arg(0)))
                || losses.stream()
                        .filter(loss -> !rates.compartments(List.of(loss)).intersects(set))
                        .anyMatch(loss ->
                                ExprTraversal.nodes(List.of(loss)).stream().anyMatch(switchesAtZero));
    }

    private static boolean isRoot(Expr node) {
        return node.op() == Op.SQRT
                || (isPower(node) && node.arg(1).isConstant() && node.arg(1).value() < 1);
    }

    private static boolean isPower(Expr node) {
        return node.op() == Op.POW || node.op() == Op.QUICK_POW;
    }

    private Stream<RateTerm> terms(BitSet set) {
        return set.stream().boxed().flatMap(i -> termsByCompartment.getOrDefault(i, List.of()).stream());
    }

    /** Splits a set into {@linkplain RegrowingGroup#chains chains}. */
    private List<List<Integer>> chains(BitSet set) {
        Map<Integer, Integer> successors = new HashMap<>();
        BitSet used = new BitSet();
        BitSet usedTwice = new BitSet();
        for (int target : set.stream().toArray()) {
            List<RateTerm> gains = termsByCompartment.getOrDefault(target, List.of()).stream()
                    .filter(RateTerm::mayGain)
                    .toList();
            BitSet inputs =
                    rates.compartments(gains.stream().map(RateTerm::expr).toList());
            BitSet again = (BitSet) inputs.clone();
            again.and(used);
            usedTwice.or(again);
            used.or(inputs);
            gains.stream().flatMap(this::origins).filter(inputs::get).forEach(from -> successors.put(from, target));
        }
        successors.keySet().removeIf(usedTwice::get);
        Map<Integer, List<Integer>> chainsByEnd = new TreeMap<>();
        for (int member : set.stream().toArray()) {
            int end = member;
            for (BitSet passed = new BitSet(); successors.containsKey(end); ) {
                passed.set(end);
                if (passed.get(requireNonNull(successors.get(end)))) {
                    successors.remove(end);
                } else {
                    end = requireNonNull(successors.get(end));
                }
            }
            List<Integer> chain = chainsByEnd.computeIfAbsent(end, first -> new ArrayList<>(List.of(first)));
            if (member != end) {
                chain.add(member);
            }
        }
        return List.copyOf(chainsByEnd.values());
    }

    /** The compartments that a gain comes from. An equation does not say, so a term in one compartment is taken to. */
    private Stream<Integer> origins(RateTerm gain) {
        if (gain.flow().isPresent()) {
            return gain.flow().get().netChanges().entrySet().stream()
                    .filter(change -> change.getValue() < 0)
                    .map(Map.Entry::getKey);
        }
        BitSet used = rates.compartments(List.of(gain.expr()));
        return used.cardinality() == 1 ? used.stream().boxed() : Stream.empty();
    }
}

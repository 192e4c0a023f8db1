package dev.horde.simulation.engine.trough;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.runtime.HoistedConstants;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An integrating factor for each group in a deep trough. A group that is far too small to affect anything else obeys
 * linear equations, so the solver can carry u = y / exp(offset + rate (t - since)) in place of y, with u' = f(u) - rate
 * u. If the rate is near the group's own, u hardly changes. The steps can then be long, and no depth underflows.
 *
 * <p>The three numbers are extra parameters of the model, which are 0 outside a trough. {@link TroughTracker} sets
 * them.
 */
public final class TroughScaling {
    /** The parameters of one group's factor. */
    record Factor(Expr offset, Expr rate, Expr since) {
        Expr value() {
            return Expr.apply(Op.EXP, offset.plus(rate.times(Expr.TIME.minus(since))));
        }
    }

    private static final int FACTOR_PARAMETERS = 3;

    private final List<RegrowingGroup> groups;
    private final Map<Integer, Factor> factorsByGroup = new HashMap<>();
    private final Map<Integer, Factor> factorsByState = new HashMap<>();
    private final LoweredModel lowered;

    private TroughScaling(LoweredModel original, List<RegrowingGroup> groups, Predicate<RegrowingGroup> scaled) {
        this.groups = groups;
        Model model = original.model();
        for (int g = 0; g < groups.size(); g++) {
            if (scaled.test(groups.get(g))) {
                int first = model.parameters().size() + FACTOR_PARAMETERS * factorsByGroup.size();
                Factor factor = new Factor(parameter(first), parameter(first + 1), parameter(first + 2));
                factorsByGroup.put(g, factor);
                groups.get(g).compartments().forEach(i -> factorsByState.put(i, factor));
            }
        }
        for (int m = 0; m < original.measures().size(); m++) {
            Factor factor = factorsByState.get(original.measures().get(m).arg(0).index());
            if (factor != null) {
                factorsByState.put(model.compartments().size() + m, factor);
            }
        }
        lowered = original.with(
                model.with(model.parameters().withExtra(FACTOR_PARAMETERS * factorsByGroup.size())),
                withTrueValues(original.outputSpec()));
    }

    private static Expr parameter(int index) {
        return Expr.variable(VariableKind.PARAMETER, index);
    }

    /** Gives a factor to each group that allows one. */
    public static TroughScaling forAdaptiveSteps(LoweredModel model, List<RegrowingGroup> groups) {
        return new TroughScaling(model, groups, RegrowingGroup::scalable);
    }

    /** Gives no group a factor, so that a fixed-step method remains the textbook one. */
    public static TroughScaling forFixedSteps(LoweredModel model, List<RegrowingGroup> groups) {
        return new TroughScaling(model, groups, group -> false);
    }

    /** Outputs and final values report y. Nothing else can tell u from y, or the group would not be scalable. */
    private OutputSpec withTrueValues(OutputSpec spec) {
        ExprRewriter rewriter = new ExprRewriter(node -> node.is(VariableKind.STATE)
                        && factorsByState.containsKey(node.index())
                ? node.times(requireNonNull(factorsByState.get(node.index())).value())
                : node);
        return spec.withEngineParts(
                spec.outputs().stream()
                        .map(output -> output.map(rewriter::apply))
                        .toList(),
                spec.functionals().stream()
                        .map(functional -> functional.type() == OutputSpec.Type.FINAL
                                ? new OutputSpec.TrajectoryFunctional(
                                        functional.type(), rewriter.apply(functional.argument()))
                                : functional)
                        .toList());
    }

    public List<RegrowingGroup> groups() {
        return groups;
    }

    /** The model with the extra parameters, and with outputs that undo the scaling. */
    public LoweredModel lowered() {
        return lowered;
    }

    /** Turns the derivatives of y into those of u. Their constant parts must already have been hoisted. */
    public List<Expr> derivatives(List<Expr> unscaled) {
        List<Expr> scaled = new ArrayList<>(unscaled);
        factorsByGroup.forEach((group, factor) -> groups.get(group)
                .compartments()
                .forEach(i -> scaled.set(
                        i, scaled.get(i).minus(factor.rate.times(lowered.model().state(i))))));
        return scaled;
    }

    /** Allocates the registers of the factors' parameters. Call it before any register file is created. */
    public void allocate(HoistedConstants constants) {
        IntStream.range(0, groups.size())
                .forEach(group -> factor(group)
                        .ifPresent(factor -> Stream.of(factor.offset, factor.rate, factor.since)
                                .forEach(parameter -> constants.register(parameter.index()))));
    }

    /** The factor that scales a group's compartments. For a part, it is that of the whole. */
    Optional<Factor> enclosingFactor(int group) {
        return Optional.ofNullable(
                factorsByState.get(groups.get(group).compartments().get(0)));
    }

    Optional<Factor> factor(int group) {
        return Optional.ofNullable(factorsByGroup.get(group));
    }
}

package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A step of the chemical Langevin equation (Gillespie 2000) by the Euler-Maruyama method, in Itô's sense. Its strong
 * order is 1/2 and its weak order 1. Where the flows would take more from a compartment than it has, they are scaled
 * down together, which keeps every total that they conserve. That biases counts of a few individuals upwards.
 */
final class EulerMaruyamaStep {
    private final StepBuilder step;
    private final Model model;

    private EulerMaruyamaStep(StepBuilder step) {
        this.step = step;
        model = step.model;
    }

    /** Without {@code demographic}, a flow has only the noise that the model gives it. */
    static void add(StepBuilder step, boolean demographic) {
        EulerMaruyamaStep method = new EulerMaruyamaStep(step);
        List<Expr> changes = step.model.changes(method.limited(method.amounts(demographic)));
        List<Expr> next = new ArrayList<>();
        for (int i = 0; i < changes.size(); i++) {
            Expr before = step.stateLayout.state().get(i);
            // Round-off may take a compartment that has been emptied just below 0.
            next.add(
                    changes.get(i).is(0) || method.isCounter(i)
                            ? before.plus(changes.get(i))
                            : before.plus(changes.get(i)).max(before.min(Expr.ZERO)));
        }
        step.commit(next);
    }

    /**
     * What each flow would move. Both kinds of noise are normal and independent, so one variate serves for their sum.
     */
    private List<Expr> amounts(boolean demographic) {
        List<Flow> noisy = model.flows().stream()
                .filter(flow -> demographic || !flow.noise().is(0))
                .toList();
        Iterator<Expr> normals =
                step.normals(noisy.stream().map(Flow::domain).toList()).iterator();
        List<Expr> amounts = new ArrayList<>();
        for (Flow flow : model.flows()) {
            Expr rate = step.atStart(flow.rate());
            Expr variance = (demographic ? rate.abs() : Expr.ZERO)
                    .plus(rate.times(step.atStart(flow.noise())).squared());
            Expr mean = rate.times(step.clock.length());
            amounts.add(
                    demographic || !flow.noise().is(0)
                            ? mean.plus(Expr.apply(Op.SQRT, variance.times(step.clock.length()))
                                    .times(normals.next()))
                            : mean);
        }
        return amounts;
    }

    /** Noise can make an amount negative, and the flow then takes from its products. */
    private List<Expr> limited(List<Expr> amounts) {
        List<Expr> taken =
                new ArrayList<>(Collections.nCopies(model.compartments().size(), Expr.ZERO));
        for (int f = 0; f < amounts.size(); f++) {
            Flow flow = model.flows().get(f);
            for (FlowTerm term : terms(flow)) {
                Expr takes = amounts.get(f).times(-term.count()).max(Expr.ZERO);
                taken.set(
                        term.compartment(),
                        taken.get(term.compartment())
                                .plus(term.scatter(takes, flow.family().dimensions())));
            }
        }
        List<Expr> shares = IntStream.range(0, taken.size())
                .mapToObj(i -> {
                    Expr available = step.stateLayout.state().get(i).max(Expr.ZERO);
                    return available.lessThan(taken.get(i)).select(available.dividedBy(taken.get(i)), Expr.ONE);
                })
                .toList();
        return IntStream.range(0, amounts.size())
                .mapToObj(f -> amounts.get(f)
                        .times(Expr.ZERO
                                .lessThan(amounts.get(f))
                                .select(leastShare(f, -1, shares), leastShare(f, 1, shares))))
                .toList();
    }

    /** The smallest share among the compartments whose change by a flow has this sign. */
    private Expr leastShare(int flow, int sign, List<Expr> shares) {
        return terms(model.flows().get(flow)).stream()
                .filter(term -> term.count() * sign > 0)
                .map(term -> term.gather(shares.get(term.compartment())))
                .reduce(Expr::min)
                .orElse(Expr.ONE);
    }

    private List<FlowTerm> terms(Flow flow) {
        return flow.netTerms().stream()
                .filter(term -> !isCounter(term.compartment()))
                .toList();
    }

    private boolean isCounter(int compartment) {
        return step.stateLayout.lowered().isCounter(compartment);
    }
}
